//! End-to-end tests, in one binary because each binary takes long to link.

mod blended_models;
mod cli;
mod cli_bench;
mod cli_check;
mod curved_models;
mod docs;
mod examples;
mod labelled_sets;
mod layout;

mod real_parts;
mod released;
mod render;
mod repl;
mod research;
mod script_writing;
mod scripts;
mod stopping;
mod unchanged_fields;
mod workspace;
