"""Files and frames in, checked tables and coded answers out.

Nothing here warns. What is left out or assumed goes into the result's ``notes``.
"""

from caviz.data.coding.alignment import NewPoints, align
from caviz.data.coding.answers import as_answers
from caviz.data.coding.recoding import Recoded, held_out, recode
from caviz.data.coding.stacks import as_tables
from caviz.data.coding.tables import as_table
from caviz.data.guessing.choice import Choice, choose
from caviz.data.labels import MISSING
from caviz.data.model import Answers, Sampling, Table, Variable
from caviz.data.reading.files import read

__all__ = [
    "MISSING",
    "Answers",
    "Choice",
    "NewPoints",
    "Recoded",
    "Sampling",
    "Table",
    "Variable",
    "align",
    "as_answers",
    "as_table",
    "as_tables",
    "choose",
    "held_out",
    "read",
    "recode",
]
