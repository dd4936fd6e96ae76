"""A compiler for Dynare-style macroeconomic models with seasons."""

import os

# In a checkout, dsl/, compiler/, runtime/ and models/ lie beside this package instead of inside it.
if not os.path.isdir(os.path.join(__path__[0], "runtime")):
    __path__.append(os.path.dirname(__path__[0]))
