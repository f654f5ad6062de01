"""The page of ``tvar-nb open``: the editors and the review, without a notebook or a kernel."""
