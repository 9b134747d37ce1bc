"""Just enough of a language client to time how soon diagnostics follow an edit."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import IO, Any

from .tools import BenchError

BROKEN_FUNCTION = "function broken() -> int => undefined_name;\n"


class Client:
    def __init__(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        self.requests = requests
        self.replies = replies

    def send(self, method: str, params: object, **fields: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.requests.flush()

    def receive(self) -> Any:
        length = 0
        while header := self.replies.readline().strip():
            name, _, value = header.partition(b":")
            if name.lower() == b"content-length":
                length = int(value)
        if length == 0:
            raise BenchError("the language server stopped early")
        return json.loads(self.replies.read(length))

    def has_errors(self) -> bool:
        """Waits for the next diagnostics."""
        while (message := self.receive()).get("method") != "textDocument/publishDiagnostics":
            pass
        return any(found.get("severity") == 1 for found in message["params"]["diagnostics"])


def time_edits(client: Client, source: Path, edits: int) -> list[float]:
    uri, text = source.as_uri(), source.read_text()
    client.send("initialize", {"processId": None, "rootUri": None, "capabilities": {}}, id=1)
    client.receive()
    client.send("initialized", {})
    document = {"uri": uri, "languageId": "ferrule", "version": 0, "text": text}
    client.send("textDocument/didOpen", {"textDocument": document})
    client.has_errors()
    times = []
    for version in range(1, edits + 1):
        is_broken = version % 2 == 1
        change = {
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"text": text + BROKEN_FUNCTION if is_broken else text}],
        }
        start = time.perf_counter()
        client.send("textDocument/didChange", change)
        if client.has_errors() != is_broken:
            raise BenchError("the language server's diagnostics did not follow the edit")
        times.append(time.perf_counter() - start)
    return times


def median_delay(ferrule: Path, source: Path, edits: int) -> float:
    """Breaks and mends `source` in turn, and returns the median seconds to the diagnostics."""
    pipe = subprocess.PIPE
    with subprocess.Popen([ferrule, "lsp"], stdin=pipe, stdout=pipe) as server:
        assert server.stdin and server.stdout
        try:
            return statistics.median(time_edits(Client(server.stdin, server.stdout), source, edits))
        finally:
            server.kill()
