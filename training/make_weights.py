"""Makes the shipped weights. Each step needs those before it, and resumes if it was stopped."""

import argparse
from pathlib import Path

import cv2
import torch

from analyzers.alignment.variants import VARIANT_MODEL
from analyzers.concordance.number_model import NUMBER_MODEL
from analyzers.ocr.line_model import GENERATION
from analyzers.ocr.word_list import WORD_LIST
from analyzers.onnx_models import WEIGHTS
from analyzers.spotting.calibration import FUSIONS
from search_api.retrieval.scores import PRIOR_WEIGHTS
from training.calibration_recipe import fit_calibration
from training.collection import KEPT_ASIDE, real_samples
from training.corpus import Corpus
from training.dictionary_recipe import make_dictionaries
from training.finder_network import export_finder
from training.finder_recipe import train_line_finder
from training.fonts import FontShelf
from training.indexes.recipe import make_index_models
from training.language_model_recipe import count_language_model, count_word_list
from training.line_recipe import make_line_models
from training.mixture import Mixture
from training.morphology.recipe import make_word_tables
from training.number_recipe import train_number_model
from training.prior_recipe import fit_prior
from training.shape_recipe import make_shapes
from training.title_pages.recipe import make_title_weights
from training.unseen_lines import everyday_hand, typeset_shelves, unseen_shelves, worn_library
from training.variant_recipe import fit_variants

FINDER_STEPS = 3000
STEPS = (
    "spelling",
    "lines",
    "finder",
    "shapes",
    "fusion",
    "prior",
    "variants",
    "dictionaries",
    "numbers",
    "words",
    "indexes",
    "titles",
)


def _mixture(data: Path, fonts: Path, work: Path) -> Mixture:
    real = [sample for sample in real_samples(data / "train", work) if sample.source not in KEPT_ASIDE]
    return Mixture(real, Corpus(data / "text"), FontShelf(fonts))


def make(step: str, data: Path, fonts: Path, work: Path) -> None:
    match step:
        case "spelling":
            count_language_model(data, WEIGHTS / "spelling.npz")
            count_word_list(data, WORD_LIST)
        case "lines":
            make_line_models(data, fonts, work)
        case "finder":
            finder = WEIGHTS / "finder.onnx"
            export_finder(train_line_finder(finder, data, fonts, work, FINDER_STEPS), finder)
        case "shapes":
            make_shapes(_mixture(data, fonts, work), WEIGHTS / "shapes.npz")
        case "fusion":
            fit_calibration(data, fonts, work, FUSIONS[GENERATION])
        case "prior":
            shelves = [
                shelf
                for _, shelf, weight in unseen_shelves(data, Corpus(data / "text"), FontShelf(fonts), work)
                for _ in range(weight)
            ]
            libraries = [*shelves, everyday_hand(data, work), worn_library(data, work)]
            fit_prior(libraries, Corpus(data / "text"), PRIOR_WEIGHTS)
        case "variants":
            corpus, shelf = Corpus(data / "text"), FontShelf(fonts)
            fit_variants([*unseen_shelves(data, corpus, shelf, work), *typeset_shelves(corpus, shelf)], VARIANT_MODEL)
        case "dictionaries":
            make_dictionaries(data, fonts, work)
        case "numbers":
            train_number_model(data, fonts, NUMBER_MODEL)
        case "words":
            make_word_tables(data)
        case "indexes":
            print(make_index_models(WEIGHTS))
        case "titles":
            make_title_weights(data)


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
    for step in [arguments.only] if arguments.only else STEPS:
        make(step, arguments.data, arguments.fonts, arguments.work)
