use super::*;

fn topics(content: impl AsRef<[u8]>) -> Result<Vec<(String, String)>> {
    let topics =
        wavetop_readers::read_topics(&folder(&[("topics", content)]).path().join("topics"))?;
    Ok(topics
        .into_iter()
        .map(|topic| (topic.id, topic.query))
        .collect())
}

#[test]
fn every_form_gives_the_same_topics() {
    let expected = vec![
        ("51".to_owned(), "salt & \"sea ice\"".to_owned()),
        ("q2".to_owned(), "fog".to_owned()),
    ];
    for content in [
        "51\tsalt & \"sea ice\"\nq2\tfog",
        "\u{feff}qid\tquery\r\n51:salt & \"sea ice\"\r\n\r\nq2\t fog \r\n",
        "{\"_id\": 51, \"text\": \"salt & \\\"sea ice\\\"\"}\n{\"id\": \"q2\", \"query\": \"fog\"}\n",
        "<top>\n<num> Number: 051\n<title> Topic: salt &amp;\n\"sea ice\"\n<desc> no\n</top>\n<TOP><NUM>q2</NUM><TITLE>fog</TITLE></TOP>",
        "<track><topic number=\"51\" type=\"a\"><query>salt & \"sea ice\"</query></topic><topic number='q2'><query>fog</query></topic></track>",
    ] {
        assert_eq!(topics(content).as_ref(), Ok(&expected), "{content}");
        assert_eq!(topics(gzip(content)).as_ref(), Ok(&expected));
    }
}

#[test]
fn a_priority_is_no_part_of_a_million_query_topic() {
    let queries =
        |content| Vec::from_iter(topics(content).unwrap().into_iter().map(|topic| topic.1));
    assert_eq!(
        queries("20001:1:family tree\n\n20002:4:3:16 john\n"),
        ["family tree", "3:16 john"]
    );
    assert_eq!(queries("1:3:16 john\n2:fog\n"), ["3:16 john", "fog"]);
}

#[test]
fn a_bad_topic_names_its_line() {
    assert_refused(topics("1\ta\n2 b\n"), &["topics:2", "tab"]);
    assert_refused(topics("1\ta\n\n1\tb\n"), &["topics:3", "line 1"]);
    assert_refused(
        topics("\n<top><num>1</num></top>"),
        &["topics:2", "<title>"],
    );
    assert_refused(topics("\n"), &["no topics"]);
}

#[test]
fn a_spreadsheets_quotes_are_no_part_of_a_topic() {
    let expected =
        [("1", "spring tide"), ("2", "fog")].map(|(id, query)| (id.into(), query.into()));
    assert_eq!(
        topics("\"1\"\t\"spring tide\"\n\"2\"\t\"fog\"\n").unwrap(),
        expected
    );
}
