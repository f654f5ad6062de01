# Run this cell first. Where tvar-nb is missing, it installs the wheel (.whl) beside this notebook.
import importlib.util


def install_tvar_nb() -> None:
    import site
    import subprocess
    import sys
    from pathlib import Path

    wheels = [wheel for folder in (Path(), Path("..")) for wheel in folder.glob("tvar_nb-*-any.whl")]
    if not wheels:
        raise ModuleNotFoundError(
            "tvar-nb is not installed here. Upload its wheel, a file such as tvar_nb-0.4.0-py3-none-any.whl, "
            f"to {Path.cwd()} under just that name, and run this cell again."
        )
    wheel = max(wheels, key=lambda path: path.stat().st_mtime)
    print(f"Installing {wheel.name}. That takes a minute or two.")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--prefer-binary"]
    done = subprocess.run([*pip, str(wheel)], capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ModuleNotFoundError(
            f"{wheel.name} could not be installed. Show this to your lecturer:\n{done.stderr}"
        )
    # Only phonlab's recordings are used, so its own requirements are not needed.
    if subprocess.run([*pip, "--no-deps", "phonlab"], capture_output=True).returncode:
        print("The real recordings could not be fetched, so synthetic speech stands in.")
    if site.ENABLE_USER_SITE and site.getusersitepackages() not in sys.path:
        sys.path.insert(1, site.getusersitepackages())  # On a shared server, pip has just made this folder.
    importlib.invalidate_caches()
    print("Installed. In JupyterLab, save and reload the page now, so that it can show the dashboards.")


if importlib.util.find_spec("tvar_nb") is None:
    install_tvar_nb()
