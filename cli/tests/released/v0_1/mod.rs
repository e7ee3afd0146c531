//! Version 0.1.0, as of commit eeb6fa6.

mod command;
mod items;
mod library;
