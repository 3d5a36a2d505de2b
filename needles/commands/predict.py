"""`needles predict`."""

import argparse
import json

from ..atlas.prediction import predict
from ..atlas.shipped import AXES
from ..export.text import aligned, estimate_rows
from ..parameters import Parameters, describe
from .options import add_parameter, given_parameters


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name in AXES:
        add_parameter(parser, name)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: argparse.Namespace) -> None:
    asked = Parameters(**given_parameters(arguments))
    prediction = predict(asked.n_star, asked.pe)
    if arguments.json:
        print(json.dumps(prediction.to_dict(), allow_nan=False))
        return
    heading = f"{describe(asked, AXES)}: predicted from the atlas for dt = 0, and not simulated"
    print("\n".join([heading, "", *aligned(estimate_rows(prediction), "  ")]))
