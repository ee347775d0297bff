% This hides the standard decomposition, so that MiniZinc reifies the body of fzn_inverse.
