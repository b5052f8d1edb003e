"""Starts a Lviv on a server, has its BASIC multiply two numbers, and prints the screen.

It needs only mashzal.proto, and Debian's python3-protobuf and python3-websockets:

    protoc -I /usr/share/mashzal/proto --python_out . mashzal.proto
    PYTHONPATH=. python3 multiply.py 'http://HOST:PORT/#token=TOKEN'
"""

import asyncio
import sys
from urllib.parse import parse_qs, urlsplit

from websockets.client import WebSocketClientProtocol, connect
from websockets.exceptions import WebSocketException
from websockets.typing import Subprotocol

import mashzal_pb2 as pb

SECOND = 1_000_000


class Refused(Exception):
    """The server answered with an Error."""


class Client:
    """Makes one call at a time, and counts the pictures that arrive in between."""

    def __init__(self, socket: WebSocketClientProtocol) -> None:
        self.socket = socket
        self.last_id = 0
        self.pictures = 0

    async def call(self, request: pb.Request) -> pb.Reply:
        self.last_id += 1
        request.id = self.last_id
        await self.socket.send(request.SerializeToString())
        while True:
            data = await self.socket.recv()
            assert isinstance(data, bytes)
            message: pb.ServerMessage = pb.ServerMessage.FromString(data)
            if message.tick.picture:
                self.pictures += 1
            elif message.reply.HasField("error"):
                error = message.reply.error
                raise Refused(f"{error.message} (error {error.code})")
            elif message.reply.id == request.id:
                return message.reply


def open_socket(link: str) -> connect:
    page = urlsplit(link)
    scheme = "wss" if page.scheme == "https" else "ws"
    url = f"{scheme}://{page.netloc}{page.path.rstrip('/')}/ws"
    return connect(url, subprotocols=[Subprotocol("mashzal.v1")], max_size=None)


async def multiply(link: str) -> None:
    token = parse_qs(urlsplit(link).fragment).get("token", [""])[0]
    async with open_socket(link) as socket:
        client = Client(socket)
        await client.call(pb.Request(hello=pb.Hello(token=token)))
        wanted = pb.CreateSession(machine="lviv", paused=True, transient=True)
        session = (await client.call(pb.Request(create_session=wanted))).created.session.id
        await client.call(pb.Request(session=session, attach=pb.Attach()))
        line = pb.Type(text="PRINT 12*12\n", wait=True)
        await client.call(pb.Request(session=session, type=line))
        run = pb.Run(microseconds=SECOND, every_frame=True)
        await client.call(pb.Request(session=session, run=run))
        print((await client.call(pb.Request(session=session, read_text=pb.ReadText()))).text)
        print(f"Pictures received: {client.pictures}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: multiply.py LINK")
    try:
        asyncio.run(multiply(sys.argv[1]))
    except (Refused, OSError, WebSocketException) as failure:
        sys.exit(f"multiply.py: {failure}")
