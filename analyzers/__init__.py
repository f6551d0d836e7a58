"""An image or text in, values out. Nothing here touches a library or the network."""
