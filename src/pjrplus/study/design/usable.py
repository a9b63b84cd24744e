"""Which stored batches were made under settings that still give today's rows."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pjrplus.study.design.batches import ElectBatch, ElectSettings, PrevalenceBatch, ScoreBatch
from pjrplus.study.design.settings import Config
from pjrplus.study.storage.parquet import read_rows


def electing(results: Path, config: Config) -> dict[str, ElectBatch]:
    def is_usable(batch: ElectBatch, output: Path) -> bool:
        if batch.settings != ElectSettings(config.engine):
            return False
        if not output.exists():
            # New `seconds` are to cut the unfinished work anew.
            rules = [task.name for task in batch.tasks if task.name in config.calls]
            same_calls = all(batch.call(rule) == config.calls[rule] for rule in rules)
            return same_calls and batch.time_limit == config.rule_time_limit
        return batch.time_limit == config.rule_time_limit or _never_timed_out(output)

    stored = ElectBatch.stored(results).items()
    return {name: batch for name, batch in stored if is_usable(batch, batch.output(results, name))}


def scoring(results: Path, limit: float, elected: dict[str, ElectBatch]) -> dict[str, ScoreBatch]:
    stored = ScoreBatch.stored(results)
    return dict(_scored_by_0_2(results, elected, stored.values())) | {
        name: batch
        for name, batch in stored.items()
        if _limit_stands(batch.time_limit, limit, batch.output(results, name), "tau_lower_exact")
    }


def prevalence(results: Path, committees: int, limit: float) -> dict[str, PrevalenceBatch]:
    return {
        name: batch
        for name, batch in PrevalenceBatch.stored(results).items()
        if batch.committees == committees
        and _limit_stands(batch.time_limit, limit, batch.output(results, name), "satisfied_low")
    }


def _scored_by_0_2(
    results: Path, elected: dict[str, ElectBatch], planned: Iterable[ScoreBatch]
) -> Iterator[tuple[str, ScoreBatch]]:
    """Up to release 0.2 a whole batch of committees was scored, with no plan of its own.

    Its time limit is not known. Once such a file is replaced, it stays so.
    """
    replaced = {(own.committees, *axiom) for own in planned for axiom in own.scores.items()}
    for name, batch in elected.items():
        for path in results.glob(f"thresholds/{name}*.parquet"):
            further = path.stem.partition(".")[2]
            axioms = dict.fromkeys([further] if further else ("jr", "pjr+", "ejr+"), "")
            if any((name, *axiom) in replaced for axiom in axioms.items()):
                continue
            if batch.output(results, name).exists() and (
                not further or _lacks(path, "tau_lower_exact")
            ):
                shared = batch.ballots, batch.seeds, batch.tasks
                yield path.stem, ScoreBatch(*shared, name, axioms, None)


def _never_timed_out(path: Path) -> bool:
    return all(row["status"] != "timeout" for row in read_rows(path, ["status"]))


def _limit_stands(own: float | None, wanted: float, path: Path, mark: str) -> bool:
    """More time changes nothing in a batch where the column `mark` shows no timeout."""
    return own is None or own == wanted or (own < wanted and _lacks(path, mark))


def _lacks(path: Path, column: str) -> bool:
    return path.exists() and all(row.get(column) is None for row in read_rows(path, [column]))
