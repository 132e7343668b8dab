//! The index that the examples in doc comments share.

/// Gives a doc comment an example in which `index` holds two documents.
macro_rules! example {
    ($($line:literal)+) => {concat!(
        "\n```\n",
        "# use wavetop_core::*;\n",
        "# let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;\n",
        "builder.fill(&[\n",
        "    Document::new(\"owls\", \"The grey owl flies, and the grey owls nest.\"),\n",
        "    Document::new(\"mice\", \"Mice fear the grey cat.\"),\n",
        "])?;\n",
        "# let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;\n",
        $($line, "\n",)+
        "# Ok::<(), Error>(())\n```",
    )};
}
pub(crate) use example;
