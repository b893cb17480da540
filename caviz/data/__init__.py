"""Files and frames in, checked tables and coded answers out.

Nothing here warns. What is left out or assumed goes into the result's ``notes``.
"""

from caviz.data.alignment import NewPoints, align
from caviz.data.answers import as_answers
from caviz.data.choice import Choice, choose
from caviz.data.files import read
from caviz.data.labels import MISSING
from caviz.data.model import Answers, Table, Variable
from caviz.data.recoding import Recoded, held_out, recode
from caviz.data.stacks import as_tables
from caviz.data.tables import as_table

__all__ = [
    "MISSING",
    "Answers",
    "Choice",
    "NewPoints",
    "Recoded",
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
