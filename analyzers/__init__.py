"""An image or text in, values out. Nothing here touches a library or the network."""

import os

# ONNX Runtime reports to its makers unless this is set before it loads. Every path to it imports this package first.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
