"""A real `normbench serve` on a free loopback port, and a client for it."""

import http.client
import json
import os
import subprocess
import sys
import time
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit


class Answer(NamedTuple):
    status: int
    content: bytes
    headers: http.client.HTTPMessage

    @property
    def json(self):
        assert self.status < 300, self.content
        return json.loads(self.content)

    @property
    def refusal(self):
        return self.status, json.loads(self.content)["error"]


class Server:
    def __init__(self, home, *models, token=None):
        self.home, self.log = home, home / "log.txt"
        command = [sys.executable, "-m", "normbench", "serve", "--port", "0"]
        command += [part for model in models for part in ("--model", model)]
        variables = os.environ | {"NORMBENCH_HOME": str(home), "NORMBENCH_TOKEN": token or ""}
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=variables, stdout=subprocess.PIPE, stderr=log, text=True
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.log.read_text()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=30)

    def request(self, method, path, body=None, headers=None, **query):
        connection = http.client.HTTPConnection(urlsplit(self.address).netloc, timeout=200)
        try:
            connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.read(), response.headers)
        finally:
            connection.close()

    def get(self, path, **query):
        return self.request("GET", f"/api/{path}", **query)

    def post(self, path, **fields):
        return self.request("POST", f"/api/{path}", json.dumps(fields))

    def upload(self, path, content, **query):
        return self.request("POST", f"/api/files/{path}", content, **query)

    def normalised(self, text, **fields):
        return self.post("normalise", text=text, **fields).json["text"]

    def decide(self, text, word, replacement, **fields):
        start = text.index(word)
        place = {"start": start, "end": start + len(word)}
        return self.post("decisions", text=text, replacement=replacement, **place, **fields)

    def finished(self, job):
        while job["state"] == "running":
            time.sleep(0.1)
            job = self.get(f"jobs/{job['id']}").json
        return job
