//! What the second release adds: OWL 2 RL, richer rules, cancellation and Python. `python.py` is run by pytest.

mod command;
mod items;
mod library;
