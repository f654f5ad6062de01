"""How the docstrings of the statistics explain the parameters that they have in common."""

from ..support.docstrings import sharing

PASSAGES = {
    "x": """
x : array_like
    The signal: one dimension of N finite samples. `read_samples` makes one of a sound.
""",
    "p": """
p : int
    The order of prediction: the number of past samples that predict the next, at least 1.
""",
    "q": """
q : int, optional
    The number of basis functions besides the constant: 4 by default, or as many as a matrix brings.
""",
    "tested_q": """
q : int, optional
    The number of basis functions besides the constant, at least 1. The more there are, the more freely
    the coefficients may move. By default 4, or as many as a matrix brings.
""",
    "given_q": """
q : int
    The number of basis functions besides the constant, at least 1. The more there are, the more freely
    the coefficients may move.
""",
    "basis": """
basis : str or array_like
    The shapes of which the coefficients' movement is made: "legendre" (polynomials), "fourier" (sines
    and cosines), "prolate" (Slepian sequences) or "wavelet" (Haar). Or a matrix of your own, with one
    row a sample and one column a function; the constant is put first, whether or not it has one.
""",
    "named_basis": """
basis : str
    The shapes of which the coefficients' movement is made: "legendre" (polynomials), "fourier" (sines
    and cosines), "prolate" (Slepian sequences) or "wavelet" (Haar).
""",
    "method": """
method : {"covariance", "autocorrelation"}
    How the coefficients are estimated. "covariance" is maximum likelihood, given the first p samples.
    "autocorrelation" takes the signal to be zero outside the segment.
taper : {"hamming", "hann", "blackman"}, optional
    The data window, for the autocorrelation method only. By default none.
""",
    "noise_variance": """
noise_variance : float or "estimate", optional
    The variance of white noise that was added to the signal, in the unit of x squared. With it the model is
    a TVAR process plus that noise, fitted by maximum likelihood; "estimate" fits the variance too. Only the
    covariance method takes it. A search that does not converge draws a warning.
""",
    "calibration": """
calibration : {"chi2", "bootstrap"}
    Where the p-value comes from. "chi2" is the paper's χ² limit, good for long segments. "bootstrap"
    simulates the fitted AR model, and holds down to 50 samples.
""",
    "replicates": """
replicates : int
    The number of signals that the bootstrap draws, at least 19. Its smallest p-value is
    1 / (replicates + 1).
""",
    "seed": """
seed : int
    Starts the random numbers; 0 or more. The same seed gives the same result.
""",
    "trajectories": """
trajectories : array_like
    The true coefficients, samples × p, with more rows than columns: row n holds the weights of
    x[n-1] to x[n-p]. `resonator` makes such a matrix.
""",
    "variance": """
variance : float
    The variance σ² of the white noise that drives the process, above 0.
""",
    "false_alarm": """
false_alarm : float
    The share of stationary segments that may be taken for changing, between 0 and 1 (0.05 is 5 %).
""",
    "level": """
level : float
    The confidence level, between 0 and 1 (0.95 is 95 %).
""",
    "unit": """
sampling_frequency : float
    That of the signal, for frequencies in Hz. With the default of 1 they are in cycles a sample.
""",
    "test_attributes": """
statistic : float
    T, which is 0 or more and grows with the evidence for a change.
df : int
    Its degrees of freedom: how many more parameters the changing model has than the stationary one.
null : ndarray or None
    The bootstrap's statistics, sorted; None under χ².
""",
}
shared_parameters = sharing(PASSAGES)
