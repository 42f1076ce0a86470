"""Runs test_network.py under Icarus, on the cam.v and ports.vh of the current folder."""

import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

here = Path(__file__).resolve().parent
runner = get_runner("icarus")
runner.build(sources=[here / "network.v", "cam.v"], includes=["."], hdl_toplevel="network", timescale=("1ns", "1ps"))
results = runner.test(test_module="test_network", hdl_toplevel="network", test_dir=".", seed=1)
tests, failures = get_results(results)
sys.exit(0 if tests > 0 and failures == 0 else 1)
