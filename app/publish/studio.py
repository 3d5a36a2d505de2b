"""The dashboard's page at some address, with no browser and no event loop."""

import secrets
from collections.abc import Callable, Collection, Iterator, Mapping
from queue import SimpleQueue
from typing import Any

from needles.errors import InputError
from needles.parameters import BodyKind
from needles.runs.scheduler import Job, Ticket

from ..server.errands import wait_for_short_work
from ..server.identity import Visitor
from ..server.visits import Visit
from ..session import link
from ..ui.component import Component
from ..ui.mirror import children_of
from ..views.shell import Shell

Address = Mapping[str, str]  # the fields of a link


class Studio(Visit):
    """A visit in which time stands still: its page changes only within `do`."""

    def __init__(self, address: Address) -> None:
        super().__init__(Visitor(secrets.token_hex(16)))
        self._calls: SimpleQueue[tuple[Callable[..., object], tuple[object, ...]]] = SimpleQueue()
        self._jobs: list[Job] = []
        self.state = link.state_from({name: [text.encode()] for name, text in address.items()})
        if self.state.notice:
            raise InputError(self.state.notice)
        self.shell = self._context.run(Shell, self.state)

    def do(self, action: Callable[..., object], *arguments: Any, **named: Any) -> None:
        """Returns once the page has drawn all that follows from `action`."""
        self._context.run(action, *arguments, **named)
        while self._finish_errands():
            then, given = self._calls.get()
            self._context.run(then, *given)

    def parts(self) -> dict[str, Component]:
        """By names that say where each is, and so are the same in every studio."""
        return dict(self._below(self.shell, ""))

    def _below(self, part: Component, path: str) -> Iterator[tuple[str, Component]]:
        yield path + type(part).__name__, part
        for name, children in children_of(part).items():
            place = self.state.view if part is self.shell and name == "pages" else name[0]
            for index, child in enumerate(children):
                yield from self._below(child, f"{path}{place}{index}.")

    def _finish_errands(self) -> bool:
        """Whether they have left anything to be called."""
        while self._jobs:
            job = self._jobs.pop()
            while not job.finished:
                if turn := job.claim():
                    turn()
        wait_for_short_work()
        return not self._calls.empty()

    def call(self, action: Callable[..., object], *arguments: object) -> None:
        self._calls.put((action, arguments))

    def every(self, seconds: float, action: Callable[[], object]) -> None:
        pass

    def add(
        self, job: Job, size: int = 0, bodies: Collection[BodyKind] = (), paused: bool = False
    ) -> Ticket:
        self._jobs.append(job)
        return Ticket(job, self, lambda _: None)

    def remove(self, ticket: Ticket) -> None:
        ticket.cancel()
