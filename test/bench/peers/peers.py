"""Times an installed wildboottest: python3 peers.py WORKLOAD FILE. Prints the seconds of a cold and a warm call."""
import sys
import time

import pandas
import statsmodels.formula.api as formulas
from wildboottest.wildboottest import wildboottest

data = pandas.read_csv(sys.argv[2])
for call in range(2):
    started = time.perf_counter()
    model = formulas.ols("y ~ " + " + ".join(f"x{j}" for j in range(1, 11)), data)
    wildboottest(model, param="x1", cluster=data.g, B=9999, show=False)
    print("seconds", time.perf_counter() - started, flush=True)
