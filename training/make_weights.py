"""Makes the shipped weights. Each step needs those before it, and resumes if it was stopped."""

import argparse
from pathlib import Path

import cv2
import torch

from analyzers.onnx_models import WEIGHTS
from indexer.training.export import export_finder
from indexer.training.finder_recipe import train_line_finder
from indexer.training.fusion_recipe import fit_fusion
from indexer.training.line_recipe import train_line_model
from indexer.training.shape_recipe import learn_shape_costs
from indexer.training.spelling_recipe import count_spelling_model

LINE_ROUNDS, FINDER_STEPS, SHAPE_LINES = 620, 3300, 2000
STEPS = ("spelling", "line", "finder", "shapes", "fusion")


def make(step: str, data: Path, fonts: Path, work: Path) -> None:
    match step:
        case "spelling":
            count_spelling_model(data / "text", WEIGHTS / "spelling.npz")
        case "line":
            train_line_model(data, fonts, work, WEIGHTS / "line.onnx", LINE_ROUNDS)
        case "finder":
            export_finder(train_line_finder(data, fonts, work, FINDER_STEPS), WEIGHTS / "finder.onnx")
        case "shapes":
            learn_shape_costs(data, fonts, work, WEIGHTS / "shapes.npz", SHAPE_LINES)
        case "fusion":
            fit_fusion(data, fonts, work, WEIGHTS / "fusion.json")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with train/ and text/")
    parser.add_argument("fonts", type=Path, help="from training/fetch-fonts")
    parser.add_argument("work", type=Path, help="for checkpoints")
    parser.add_argument("--only", choices=STEPS)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    cv2.setNumThreads(1)
    torch.set_flush_denormal(True)
    for own in [arguments.only] if arguments.only else STEPS:
        make(own, arguments.data, arguments.fonts, arguments.work)
