"""Files and frames in, checked tables and coded answers out."""

from caviz.data.answers import MISSING, as_answers
from caviz.data.model import Answers, Table, Variable
from caviz.data.tables import as_table, as_tables

__all__ = ["MISSING", "Answers", "Table", "Variable", "as_answers", "as_table", "as_tables"]
