"""What the dialogue shows of one file: what was read, what is asked, and what adding it would do."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from ...faults import Fault
from ...faults.fault import changed
from ...values import validation as check
from ...values.errors import InputError
from .sketches import Sketch
from .waiting import DroppedFile

# A value and its title.
Option = tuple[str, str]
_QUESTION_OF = {"radius_needed": "radius", "crs_needed": "crs"}


@dataclass
class Question:
    """One thing that the user may say of a file.

    Attributes:
        key: the name of its answer.
        value: the answer that the file was read with.
        options: the answers to choose from. With none, it is typed.
        is_open: True if the file cannot be added without an answer, or with this one.
    """

    key: str
    label: str
    value: str
    options: Sequence[Option] = ()
    hint: str = ""
    is_open: bool = False


@dataclass
class Card:
    """One use of one file. A workbook may have one for each sheet.

    Attributes:
        answers: what the user has said, by the key of each question.
        holds: what is in the file, such as "3 points and 1 outline".
        outcome: what adding it does, in sentences.
        names: those of the things that it adds.
        needs_copy: True if the file itself goes into the mission's folder.
    """

    file: DroppedFile
    answers: Mapping[str, str]
    role: str = ""
    holds: str = ""
    outcome: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    sketches: list[Sketch] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    refusals: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    needs_copy: bool = False

    @property
    def is_asking(self) -> bool:
        return any(question.is_open for question in self.questions.values())

    @property
    def is_sound(self) -> bool:
        return not self.is_asking and not self.refusals

    @property
    def unasked_refusals(self) -> list[Fault]:
        """Its refusals, but for those that only say what an open question asks."""
        unanswered = {key for key, question in self.questions.items() if question.is_open and not question.value}
        return [fault for fault in self.refusals if _QUESTION_OF.get(fault.code) not in unanswered]

    def answer(self, key: str) -> str:
        """Return the answer to a question, whether or not it has been asked yet."""
        if key in self.questions:
            return self.questions[key].value
        return self.answers.get(key, "").strip()

    def choose(self, key: str, label: str, options: Sequence[Option], usual: str = "", hint: str = "") -> str:
        """Ask for one of some options, and return the answer so far. With no `usual` one, the user must choose."""
        known = dict(options)
        value = next((each for each in (self.answers.get(key, ""), usual) if each in known), "")
        self.questions[key] = Question(key, label, value, options, hint, is_open=not value)
        return value

    def ask(self, key: str, label: str, hint: str, *, is_open: bool = False) -> None:
        """Ask for an answer that is typed."""
        self.questions[key] = Question(key, label, self.answer(key), hint=hint, is_open=is_open)

    def is_refused_for(self, *codes: str) -> bool:
        return any(fault.code in codes for fault in self.refusals)

    def _own(self, fault: Fault) -> Fault:
        """Return a fault whose outermost place is the file's name."""
        names = (self.file.name, self.file.kept_name)
        depths = [depth for depth, place in enumerate(fault.where, 1) if any(name in place for name in names)]
        return changed(fault, where=(self.file.name, *fault.where[min(depths, default=0) :]), remedies=())

    def report(self, refusals: Iterable[Fault], notes: Iterable[Fault] = ()) -> None:
        """Keep what a reader said of the file."""
        self.refusals += map(self._own, refusals)
        self.notes = list(dict.fromkeys([*self.notes, *map(self._own, notes)]))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the refusal and the notices from inside."""
        refusals: Sequence[Fault] = ()
        with check.recorded_notices() as notes:
            try:
                yield
            except InputError as error:
                refusals = error.refusals
        self.report(refusals, notes)


def counts_in_words(counts: Mapping[str, int]) -> str:
    """Return such as "3 points, 2 lines and 1 area"."""
    *first, last = [check.counted(count, noun) for noun, count in counts.items() if count] or ["nothing"]
    return f"{', '.join(first)} and {last}" if first else last
