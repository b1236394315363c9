"""Changing saved state under a valid checksum, by the format in docs/state.md."""

import json
import struct
import zlib


def fields_of(data):
    (length,) = struct.unpack_from("<I", data, 18)
    return json.loads(data[22 : 22 + length])


def resealed(data, change):
    """The same state, after `change` has been at its JSON."""
    (length,), fields = struct.unpack_from("<I", data, 18), fields_of(data)
    change(fields)
    text = json.dumps(fields).encode()
    body = struct.pack("<I", len(text)) + text + data[22 + length : -4]
    sealed = data[:10] + struct.pack("<Q", len(body)) + body
    return sealed + struct.pack("<I", zlib.crc32(sealed))
