import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from tornado.iostream import IOStream
from tornado.websocket import WebSocketClosedError, _WebSocketParams

from app.server.batching import BatchingProtocol, frame


@pytest.mark.parametrize(
    ("message", "start"),
    [  # the examples of RFC 6455, section 5.7
        ("Hello", "810548656c6c6f"),
        (bytes(256), "827e0100"),
        (bytes(65536), "827f0000000000010000"),
    ],
    ids=["short", "medium", "long"],
)
def test_frames_follow_the_standard(message, start):
    assert frame(message, isinstance(message, bytes)).hex().startswith(start)


def test_a_client_that_does_not_read_is_cut_off_before_much_is_held_for_it():
    async def send(ours, megabytes):
        protocol = BatchingProtocol(None, False, _WebSocketParams())
        protocol.stream = IOStream(ours)
        for _ in range(megabytes):
            await protocol.write_message(bytes(2**20), binary=True)
            await asyncio.sleep(0)

    ours, theirs = socket.socketpair()
    with theirs, ThreadPoolExecutor(1) as thread, pytest.raises(WebSocketClosedError):
        thread.submit(asyncio.run, send(ours, 15)).result()
