"""Dashboards for JupyterLab. Each opens as the last line of a cell."""

from .editor.formants.dashboard import FormantDashboard
from .editor.glottal.dashboard import GlottalDashboard
from .review.dashboard import ReviewDashboard
from .teaching.cfar_dashboard import CfarDashboard
from .teaching.model_dashboard import ModelDashboard

__all__ = ["CfarDashboard", "FormantDashboard", "GlottalDashboard", "ModelDashboard", "ReviewDashboard"]
