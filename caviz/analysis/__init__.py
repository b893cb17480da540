"""CA, MCA and NSCA: checked data in, a fit out."""
