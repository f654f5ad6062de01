"""The ``tvar-nb`` command and corpus runs."""
