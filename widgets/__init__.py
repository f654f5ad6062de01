"""Dashboards for JupyterLab. Each opens as the last line of a cell."""

from .cfar_dashboard import CfarDashboard
from .formant_dashboard import FormantDashboard
from .glottal_dashboard import GlottalDashboard
from .model_dashboard import ModelDashboard

__all__ = ["CfarDashboard", "FormantDashboard", "GlottalDashboard", "ModelDashboard"]
