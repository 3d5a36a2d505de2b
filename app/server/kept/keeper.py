"""Starts, queues, pauses and deletes the kept runs of all visitors."""

import logging
import threading
import time
from collections import Counter
from contextlib import suppress
from functools import cache
from weakref import WeakValueDictionary

from needles.errors import InputError
from needles.limits import MB
from needles.parameters import Parameters
from needles.runs.plan import make_plan
from needles.runs.progress import WorkState
from needles.runs.run import Run
from needles.runs.runfile import save_run
from needles.storage.atomic import make_folder

from .. import resources
from ..memory import NoRoomError
from ..sizes import check_plan, file_bytes, run_memory
from ..visits import SPARE_BYTES
from .record import GOING, RECORD_FILE, Outcome, Record, checked_name
from .store import Store, size_of
from .worker import Worker

_SECONDS_TO_SAVE = 20

log = logging.getLogger(__name__)


class Keeper:
    """Any thread may call it. It finds a record only for the visitor who owns it."""

    def __init__(self) -> None:
        limits = resources.limits()
        self._store = Store(limits.data, limits.max_disk_mb * MB)
        self._lock = threading.RLock()
        self._records: list[Record] = []
        self._unsaved: list[Record] = []  # these count against the limits already
        self._workers: dict[Record, Worker] = {}
        self._at_hand: WeakValueDictionary[Record, Run] = WeakValueDictionary()
        self._closed = False

    def recover(self) -> None:
        """Goes on with what an earlier server left unfinished."""
        if self._store.root.exists():
            try:
                self._open()
            except InputError as error:
                log.warning("%s Runs cannot be kept in %s.", error, self._store.root)

    def records_of(self, owner: str) -> list[Record]:
        return [record for record in reversed(self._records) if record.owner == owner]

    def find(self, owner: str, record_id: object) -> Record:
        for record in self.records_of(owner):
            if record.id == record_id:
                return record
        raise InputError("You have no such run.")

    def has(self, record: Record) -> bool:
        return record in self._records

    def worker_of(self, record: Record) -> Worker | None:
        return self._workers.get(record)

    def keep(
        self, owner: str, name: str, points: list[Parameters], kl: float, run: Run | None = None
    ) -> Record:
        """A sweep, or `run` from where it is. Once this returns, it survives a crash."""
        record = self._admit(owner, checked_name(name), points, kl, run)
        try:
            make_folder(record.folder)
            if run is not None:
                save_run(run, record.path_of(run.parameters), [kl])
                self._at_hand[record] = run
            record.save()
        except BaseException as error:
            self._store.remove(record.folder)
            if isinstance(error, InputError):
                raise InputError(str(error).replace(f"{record.folder}/", "")) from error
            raise
        else:
            self._records.append(record)
        finally:
            self._unsaved.remove(record)
        self.advance()
        return record

    def set_going(self, record: Record, going: bool) -> None:
        with self._lock:
            if record.state == WorkState.FINISHED or going == (record.state in GOING):
                return
            record.state, record.error = WorkState.WAITING if going else WorkState.PAUSED, ""
            if not going and (worker := self._workers.get(record)):
                worker.stop()
            self._save(record)
            self.advance()

    def delete(self, record: Record) -> None:
        with self._lock:
            try:
                (record.folder / RECORD_FILE).unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"The run cannot be deleted: {error.strerror}.") from error
            self._records.remove(record)
            if worker := self._workers.get(record):
                worker.stop()  # it clears the folder once it has stopped writing to it
            else:
                self._store.remove(record.folder)

    def advance(self) -> None:
        """Starts what is waiting, oldest first, as far as the limits allow."""
        limits = resources.limits()
        with self._lock:
            for record in list(self._records):
                if self._closed or record.state != WorkState.WAITING or record in self._workers:
                    continue
                going = Counter(other.owner for other in self._workers)
                if going[record.owner] < limits.max_runs and going.total() < limits.max_visitors:
                    self._start(record)

    def close(self) -> None:
        """Saves everything that is running, for the next server to go on with."""
        with self._lock:
            self._closed, workers = True, list(self._workers.values())
        for worker in workers:
            worker.stop()
        deadline = time.monotonic() + _SECONDS_TO_SAVE
        for worker in workers:
            worker.thread.join(max(0, deadline - time.monotonic()))
        self._store.close()

    def _open(self) -> None:
        with self._lock:
            if not self._store.is_open:
                self._records = self._store.open()
                for record in self._records:
                    record.catch_up()
                    if record.state == WorkState.RUNNING:
                        record.state = WorkState.WAITING
                self.advance()

    def _admit(
        self, owner: str, name: str, points: list[Parameters], kl: float, run: Run | None
    ) -> Record:
        plans = [run.plan] if run else [make_plan(point) for point in points]
        if not (most := resources.limits().max_kept):
            raise InputError("This server keeps no runs. Download the run file instead.")
        for plan in plans:
            check_plan(plan)
        files = [file_bytes(plan) for plan in plans]
        # A checkpoint is a second copy, in memory and then on disk, until it replaces the first.
        disk = sum(files) + max(files)
        at_once = min(len(plans), 1 + resources.limits().threads // 2)
        memory = at_once * max(run_memory(plan) for plan in plans) + 2 * max(files)
        resources.memory().check_possible(memory + SPARE_BYTES)
        with self._lock:
            self._open()
            held = [*self._records, *self._unsaved]
            if sum(record.owner == owner for record in held) >= most:
                raise InputError(f"You have reached the limit of {most} kept runs: delete one.")
            self._store.check_room(disk, sum(record.disk_bytes for record in held))
            outcomes, is_sweep = [Outcome() for _ in points], run is None
            folder = self._store.new_folder(owner)
            record = Record(folder, name, points, is_sweep, kl, disk, memory, outcomes)
            self._unsaved.append(record)
            return record

    def _start(self, record: Record) -> None:
        try:
            resources.memory().reserve(record, record.memory_bytes, spare=SPARE_BYTES)
            worker = Worker(record, self._at_hand.pop(record, None), self._end)
        except NoRoomError:
            return
        except InputError as error:  # the limits were higher when it was made
            resources.memory().release(record)
            record.state, record.error = WorkState.FAILED, str(error)
            return
        record.state, self._workers[record] = WorkState.RUNNING, worker
        worker.thread.start()

    def _end(self, worker: Worker, error: str) -> None:
        record = worker.record
        with self._lock:
            del self._workers[record]
            resources.memory().release(record)
            if not worker.sweep.stopping.is_set():
                record.error = error or _failures(record)
                record.state = WorkState.FAILED if record.error else WorkState.FINISHED
                if record.state == WorkState.FINISHED:
                    record.disk_bytes = size_of(record.folder)
            if record in self._records:
                self._save(record)
            else:
                self._store.remove(record.folder)
            self.advance()

    def _save(self, record: Record) -> None:
        """If the disk is full, the older record still leads to the same files."""
        with suppress(InputError):
            record.save()


def _failures(record: Record) -> str:
    errors = [outcome.error for outcome in record.outcomes if outcome.error]
    if errors and record.is_sweep:
        return f"{len(errors)} of {len(record.points)} points failed: {errors[0]}"
    return errors[0] if errors else ""


@cache
def keeper() -> Keeper:
    return Keeper()
