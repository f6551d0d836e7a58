"""The page job: one function from a page's whereabouts and settings to a `Page`."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from analyzers.pipeline import ReadingOptions, read_page
from analyzers.records import Page
from indexer.sources.files import Address, load_with_layer


@dataclass(frozen=True)
class PageJob:
    page: int
    path: Path
    address: Address
    options: ReadingOptions
    fingerprint: str


def run_page_job(job: PageJob) -> Page:
    cv2.setNumThreads(1)  # pages already run in parallel
    picture, layer = load_with_layer(job.path, job.address)
    return read_page(np.asarray(picture), job.options, layer)
