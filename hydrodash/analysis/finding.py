"""The older names of what `answer` offers."""

from hydrodash.analysis.answer import answer_of, interval_words, limiting_step, time_words
from hydrodash.analysis.result import Result

__all__ = ["finding", "interval_words", "limiting_step", "time_words"]


def finding(result: Result) -> str:
    return answer_of(result).sentence
