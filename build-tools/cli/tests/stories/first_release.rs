//! What was written against the first release, commit 45a9b4e, goes on working. Never change these.

use crate::desk::Desk;

#[test]
fn every_command_still_has_its_flags() {
    let desk = Desk::with(&[]);
    for line in include_str!("first-release-flags.txt").lines() {
        let mut words = line.split(' ');
        let help = desk
            .run(&format!("{} --help", words.next().unwrap()))
            .succeeds()
            .stdout;
        for flag in words {
            assert!(
                help.split_whitespace().any(|word| word == flag),
                "{flag} is gone: {line}"
            );
        }
    }
}

#[test]
fn a_rust_program_compiles_and_runs() -> Result<(), Box<dyn std::error::Error>> {
    use wavetop_builder::{
        BuildOptions, Event, build, export_file, open, open_shards, settings, verify,
    };
    use wavetop_core::{
        Capacity, Document, Heading, Index, Mode, Scorer, SearchOptions, Settings, ShardBuilder,
        ShardFile, Sort, Target,
    };
    use wavetop_readers::{ReadOptions, Reader, read_topics};

    let owls = Document {
        id: "owls".into(),
        url: "owls.html".into(),
        title: "Owls".into(),
        text: "Diet\nThey hunt mice.".into(),
        language: None,
        headings: vec![Heading {
            span: 0..4,
            anchor: "diet".into(),
        }],
        meta: [].into(),
        filters: [("kind".into(), vec!["bird".into()])].into(),
        sort: [("size".into(), "3".into())].into(),
    };
    let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
    builder.fill(&[owls, Document::new("mice", "Mice hide.")])?;
    let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
    let mut options = SearchOptions::default();
    (options.mode, options.scorer, options.counts) = (Mode::And, Scorer::named("bm25"), true);
    (
        options.weights.title,
        options.weights.heading,
        options.weights.body,
    ) = (2.0, 2.0, 1.0);
    options.filters.insert("kind".into(), vec!["bird".into()]);
    options.sort = Some(Sort {
        field: "size".into(),
        descending: true,
    });
    let results = index.search("hunt mice", &options)?;
    assert_eq!(
        (
            results.total,
            &*results.hits[0].section.as_ref().unwrap().url
        ),
        (Some(1), "owls.html#diet")
    );
    let ranking = index.rank_plan(&index.plan("mice", &options)?, &options)?;
    assert_eq!(index.id(&ranking.hits[0])?, "owls");

    let desk = Desk::with(&[("in/a.md", "# Larks"), ("topics", "1\tlarks")]);
    let (inputs, folder, read) = (
        [desk.path("in")],
        desk.path("index"),
        ReadOptions::default(),
    );
    let batch = Reader::open(&inputs, &read)?.batches().next().unwrap()?;
    assert_eq!(batch.documents[0].title, "Larks");
    let (mut build_options, mut written) = (BuildOptions::default(), 0);
    build_options.settings.target = Target::Web;
    let mut hear = |event| written += usize::from(matches!(event, Event::Written { .. }));
    let summary = build(&inputs, &read, &folder, &build_options, &mut hear)?;
    assert_eq!(
        (written, verify(&folder)?, settings(&folder)?),
        (1, summary, build_options.settings)
    );
    export_file(&folder, &desk.path("a.wavetop"))?;
    let query = &read_topics(&desk.path("topics"))?[0].query;
    for index in [open(&desk.path("a.wavetop"))?, open_shards(&folder, &[0])?] {
        assert_eq!(
            index.search(query, &SearchOptions::default())?.hits[0].id,
            "a.md"
        );
    }
    Ok(())
}
