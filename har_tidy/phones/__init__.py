"""Read the exports of Physics Toolbox, phyphox and Sensor Logger, and make a data set of them."""
