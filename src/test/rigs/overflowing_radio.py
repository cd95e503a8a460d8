"""A flowgraph whose source loses samples and tags the next one, as gr-uhd does. Usage: overflowing_radio.py PORT

It sends a tone in noise. Each line of standard input is a number of samples to lose, or "tune HERTZ".
"""

import queue
import sys
import time

import numpy as np
import pmt
from gnuradio import gr, zeromq

RATE_HZ = 1e6 + 0.026
TONE_HZ = 245.123e6
FIRST_SECOND = 1_800_000_000


class Radio(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("radio", in_sig=None, out_sig=[np.complex64])
        self.orders: queue.Queue[str] = queue.Queue()
        self.random = np.random.default_rng(1)
        self.center_hz = 245e6
        self.index = 0
        self.untagged = True
        self.started_s = time.monotonic()

    def tag(self) -> None:
        whole, fraction = divmod(self.index / RATE_HZ, 1)
        stamp = pmt.make_tuple(pmt.from_uint64(FIRST_SECOND + int(whole)), pmt.from_double(fraction))
        tags = {"rx_time": stamp, "rx_rate": pmt.from_double(RATE_HZ), "rx_freq": pmt.from_double(self.center_hz)}
        for key, value in tags.items():
            self.add_item_tag(0, self.nitems_written(0), pmt.intern(key), value, pmt.intern("usrp_source0"))

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        if not self.orders.empty():
            *tune, number = self.orders.get().split()
            self.center_hz = float(number) if tune else self.center_hz
            self.index += 0 if tune else int(number)
            self.untagged = True
        if self.untagged:
            self.tag()
            self.untagged = False
        count = min(len(outputs[0]), 3001)
        cycles = (TONE_HZ - self.center_hz) / RATE_HZ * (self.index + np.arange(count))
        outputs[0][:count] = 0.05 * np.exp(2j * np.pi * cycles) + self.random.normal(0, 0.05, 2 * count).view(complex)
        self.index += count
        time.sleep(max(0, self.started_s + self.index / RATE_HZ - time.monotonic()))
        return count


if __name__ == "__main__":
    graph, radio = gr.top_block(), Radio()
    sink = zeromq.pub_sink(gr.sizeof_gr_complex, 1, f"tcp://127.0.0.1:{sys.argv[1]}", pass_tags=True, hwm=0)
    # So that a message holds several of the source's pieces, and tags fall in its middle.
    sink.set_min_noutput_items(4000)
    graph.connect(radio, sink)
    graph.start()
    for order in sys.stdin:
        radio.orders.put(order)
