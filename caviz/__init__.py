"""Correspondence analysis maps that show how far each point can be trusted."""

from caviz import datasets
from caviz._base import CavizError, CavizWarning
from caviz.analysis.ca import TableFit, ca, ca_replicated
from caviz.analysis.fit import Fit
from caviz.analysis.mca import MCAFit, mca
from caviz.analysis.nsca import NSCAFit, nsca
from caviz.regions.bootstrap import bootstrap
from caviz.regions.comparison import Comparison
from caviz.regions.result import Bootstrap, Interrupted
from caviz import codings
from caviz.data import read
from caviz.study.coverage import coverage
from caviz.study.population import Population, simulate
from caviz.study.result import Coverage
