import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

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


def test_a_client_that_does_not_read_counts_as_stalled_and_is_then_cut_off():
    async def scenario(ours):
        protocol = BatchingProtocol(None, False, _WebSocketParams())
        protocol.stream, stalled = IOStream(ours), []
        with suppress(WebSocketClosedError):
            for size in [10] + [2**20] * 40:
                await protocol.write_message(bytes(size), binary=True)
                await asyncio.sleep(0.01)
                protocol._behind_since -= 60  # as if a minute had passed
                stalled.append(protocol.stalled)
        return stalled

    ours, theirs = socket.socketpair()
    with theirs, ThreadPoolExecutor(1) as thread:
        stalled = thread.submit(asyncio.run, scenario(ours)).result()
    assert not stalled[0] and any(stalled) and len(stalled) < 15
