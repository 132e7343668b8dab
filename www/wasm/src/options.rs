//! Search options from a request, spelled as the core's serde support spells them.

use wavetop_core::{FieldWeights, Result, Scorer, SearchOptions, Sort};

use crate::value::{Field, Value};

pub(crate) fn search_options(object: Field) -> Result<SearchOptions> {
    let mut options = SearchOptions::default();
    object.each_field(&mut |field| {
        match field.name {
            "k" => options.k = field.count()?,
            "offset" => options.offset = field.count()?,
            "mode" => options.mode = field.text()?.parse()?,
            "scorer" => options.scorer = scorer(field)?,
            "prefix" => options.prefix = field.flag()?,
            "mwe" => options.mwe = field.flag()?,
            "mweThreshold" => options.mwe_threshold = field.number()?,
            "correct" => options.correct = field.flag()?,
            "weights" => options.weights = weights(field)?,
            "filters" => field.each_field(&mut |filter| {
                let mut values = Vec::new();
                for value in filter.items()? {
                    values.push(value.text()?.to_owned());
                }
                options.filters.insert(filter.name.to_owned(), values);
                Ok(())
            })?,
            "counts" => options.counts = field.flag()?,
            "sort" => options.sort = Some(sort(field)?),
            "excerpts" => options.excerpts = field.flag()?,
            "explain" => options.explain = field.flag()?,
            "trace" => options.trace = field.flag()?,
            "algorithm" => options.algorithm = field.text()?.parse()?,
            "estimator" => options.estimator = field.text()?.parse()?,
            "leaves" => options.leaves = field.flag()?,
            _ => return Err(field.unknown()),
        }
        Ok(())
    })?;
    Ok(options)
}

fn scorer(object: Field) -> Result<Scorer> {
    if let Value::Text(name) = *object.value {
        return Ok(Scorer::named(name));
    }
    let mut scorer = Scorer::default();
    object.each_field(&mut |field| {
        match field.name {
            "name" => scorer.name = Some(field.text()?.to_owned()),
            "formula" => scorer.formula = Some(field.text()?.to_owned()),
            "document" => scorer.document = Some(field.text()?.to_owned()),
            "k1" => scorer.k1 = Some(field.number()?),
            "b" => scorer.b = Some(field.number()?),
            "mu" => scorer.mu = Some(field.number()?),
            _ => return Err(field.unknown()),
        }
        Ok(())
    })?;
    Ok(scorer)
}

fn weights(object: Field) -> Result<FieldWeights> {
    let mut weights = FieldWeights::default();
    object.each_field(&mut |field| {
        let weight = match field.name {
            "title" => &mut weights.title,
            "heading" => &mut weights.heading,
            "body" => &mut weights.body,
            _ => return Err(field.unknown()),
        };
        *weight = field.number()?;
        Ok(())
    })?;
    Ok(weights)
}

fn sort(object: Field) -> Result<Sort> {
    let (mut name, mut descending) = ("", false);
    object.each_field(&mut |field| {
        match field.name {
            "field" => name = field.text()?,
            "descending" => descending = field.flag()?,
            _ => return Err(field.unknown()),
        }
        Ok(())
    })?;
    Ok(Sort {
        field: name.to_owned(),
        descending,
    })
}
