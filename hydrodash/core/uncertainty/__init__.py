"""How sure a fit is: the prediction band, the block bootstrap and the classical covariance."""
