"""Where a design and its search are saved. Earlier ones give way only to a measured code."""

import os
import warnings

from ..findings.designs import BestDesign, SavedBeside
from ..findings.result import Result
from ..formats.files import PathLike
from ..formats.keeping import is_ordinary, may_hold, saved_result, spare_path
from ..formats.writing import check_holds_a_table, holds_any_design, output_format, write
from ..models.errors import InputError
from ..running.run import Unfinished
from .brief import Brief
from .checkpoint import SUFFIX, Checkpoint
from .proposing.choice import fills_its_blocks


class Destination:
    """While `output` holds earlier work, a new search is saved under a spare name."""

    def __init__(self, output: PathLike, resume: bool) -> None:
        self._output, self._kind = output, output_format(output)
        self._search_path = os.fspath(output) + SUFFIX
        self._is_resumed = resume and os.path.exists(self._search_path)
        has_other_search = not resume and os.path.exists(self._search_path)
        has_earlier_work = may_hold(output, "code") or has_other_search
        self._spare = spare_path(output) if has_earlier_work else None
        self.checkpoint: Checkpoint | None = None
        if is_ordinary(output):
            self.checkpoint = Checkpoint(output if self._is_resumed else self._spare or output)
        if resume and self.checkpoint is None:
            raise InputError("resume goes on from the search beside the output, so name a file")
        if resume and not self._is_resumed:
            warnings.warn(f"there is no {self._search_path}, so this starts afresh", stacklevel=1)

    def check_holds_a_design_for(self, brief: Brief) -> None:
        """Before the search, so that its result is sure to have a place."""
        if brief.span is not None:
            check_holds_a_table(self._output, self._kind)
        if holds_any_design(self._kind):
            return
        has_no_order = brief.decoder.schedule == "flooding" and brief.channel.modulation.is_bitwise
        if not (brief.no_puncture and has_no_order and fills_its_blocks(brief)):
            raise InputError(
                f"{self._output}: the {self._kind} format can't hold the puncturing, fillers or "
                "layer order that this design may have. Save it as .json; from that, "
                "`design convert --flat` writes the bare matrix"
            )

    def save(self, result: Result) -> Result:
        """The result, which says so if it went under the spare name."""
        try:
            if self._spare is None or self._is_measured(result):
                self._replace_with(result)
            elif (result.code or result.table) is None:
                warnings.warn(f"there is no code, so {self._output} stays as it was", stacklevel=1)
            else:
                result = result.with_finding(SavedBeside(os.fspath(self._output), str(self._spare)))
                write(result, self._spare)
        except (InputError, OSError) as failure:
            raise Unfinished(str(failure), result) from None
        return result

    def _replace_with(self, result: Result) -> None:
        if result.code or result.table or self._kind == "json":
            write(result, self._output)
        if self.checkpoint is not None and os.path.exists(self.checkpoint.source.name):
            os.replace(self.checkpoint.source.name, self._search_path)

    def _is_measured(self, result: Result) -> bool:
        """A resumed run has the same aim, so it must not end with less than was known."""
        if result.finding(BestDesign) is None:
            return False
        figures = [case.performance for case in result.cases]
        if not all(own and own.crossing for own in figures):
            return False
        earlier = (saved_result(self._output) or {}).get("performance") or {}
        had_a_level = (
            isinstance(earlier, dict) and earlier.get("ebn0", earlier.get("p")) is not None
        )
        if self._is_resumed and had_a_level:
            return all(own and own.ebn0 is not None for own in figures)
        return True
