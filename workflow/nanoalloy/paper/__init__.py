"""The data figures of Muneer, Schikarski and Pflug (arXiv:2304.10761), redrawn."""
