"""Each river's answer among a set of results: the adopted run, or else the best gauge."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from hydrodash.analysis.request.matrix import Pair, pair_of_result
from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.ranking import rank_gauges
from hydrodash.messages import _, fill

# Ranks rival results on one river. It gives the index and place of each, the best first.
Ranker = Callable[[Sequence[Result]], Sequence[tuple[int, int | None]]]


def is_trusted(result: Result) -> bool:
    return result.verdict.rating != "unreliable" and answer_of(result).days is not None


def input_name(result: Result) -> str:
    return " + ".join(result.names.get(id, id) for id in (result.input, *result.other_inputs))


def output_name(result: Result) -> str:
    return result.names.get(result.output, result.output)


def pair_name(result: Result) -> str:
    return f"{input_name(result)} → {output_name(result)}"


@dataclass(frozen=True)
class River:
    """The results for one flow or level gauge. The first is its answer."""

    results: tuple[Result, ...]
    tied: tuple[Result, ...] = ()  # These explain the river as well as the first does.
    adopted: bool = False

    @property
    def best(self) -> Result:
        return self.results[0]

    @property
    def name(self) -> str:
        return output_name(self.best)

    @property
    def choice(self) -> str:
        """A line that names the model, and says whether an editor chose the run or other gauges tie."""
        template = _("Adopted by an editor. Model: {model}.") if self.adopted else _("Model: {model}.")
        words = fill(template, model=answer_of(self.best).model)
        if self.tied and is_trusted(self.best):
            times = [f"{input_name(other)} ({answer_of(other).time})" for other in self.tied]
            words += " " + fill(_("Tied with: {times}."), times=times)
        return words


def places_of(
    results: Sequence[Result], with_series: Callable[[Result], Result] = lambda result: result
) -> list[tuple[int, int | None]]:
    """Rank a river's gauges, as a `Ranker` does.

    `with_series` fetches the series of a result that was read without them.
    """
    if len(results) == 1:
        return [(0, 1)]
    by_index = {str(index): result for index, result in enumerate(results)}
    ranking = rank_gauges(by_index, lambda key: with_series(by_index[key]))
    return [(int(entry.key), entry.place) for entry in ranking.entries]


def standings(rivers: Sequence[River]) -> dict[Pair, str]:
    """Return the pairs that answer for their river, each as "best", "adopted" or "tied"."""
    found: dict[Pair, str] = {}
    for river in rivers:
        if river.adopted or is_trusted(river.best):
            found |= {pair_of_result(result): "tied" for result in river.tied}
            found[pair_of_result(river.best)] = "adopted" if river.adopted else "best"
    return found


def rivers_of(
    results: Sequence[Result], ranker: Ranker = places_of, adopted: Collection[Pair] = ()
) -> list[River]:
    """Group results by river, in the order in which their gauges first appear."""
    outputs = dict.fromkeys(result.output for result in results)
    return [_river([each for each in results if each.output == id], ranker, adopted) for id in outputs]


def _river(results: list[Result], ranker: Ranker, adopted: Collection[Pair]) -> River:
    # Rain comes before flow, since even a neighbouring river fits well.
    rivals = [result for result in results if result.input_kind == "rain"] or results
    chosen = [result for result in rivals if pair_of_result(result) in adopted]
    rivals = chosen or [result for result in rivals if not result.other_inputs] or rivals
    places = ranker(rivals)
    ranked = [rivals[index] for index, _place in places]
    tied = [rivals[index] for index, place in places[1:] if place == 1]
    others = [result for result in results if not any(result is rival for rival in rivals)]
    return River((*ranked, *others), tuple(tied), bool(chosen))
