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
            "mweThreshold" => options.mwe_threshold = field.number()?,
            "weights" => options.weights = weights(field)?,
            "filters" => field.each_field(&mut |filter| {
                let mut values = Vec::new();
                for value in filter.items()? {
                    values.push(value.text()?.to_owned());
                }
                options.filters.insert(filter.name.to_owned(), values);
                Ok(())
            })?,
            "sort" => options.sort = Some(sort(field)?),
            "algorithm" => options.algorithm = field.text()?.parse()?,
            "estimator" => options.estimator = field.text()?.parse()?,
            name => {
                let flag = flag(&mut options, name).ok_or_else(|| field.unknown())?;
                *flag = field.flag()?;
            }
        }
        Ok(())
    })?;
    Ok(options)
}

fn flag<'a>(options: &'a mut SearchOptions, name: &str) -> Option<&'a mut bool> {
    Some(match name {
        "prefix" => &mut options.prefix,
        "mwe" => &mut options.mwe,
        "correct" => &mut options.correct,
        "counts" => &mut options.counts,
        "excerpts" => &mut options.excerpts,
        "explain" => &mut options.explain,
        "trace" => &mut options.trace,
        "leaves" => &mut options.leaves,
        _ => return None,
    })
}

fn scorer(object: Field) -> Result<Scorer> {
    if let Value::Text(name) = *object.value {
        return Ok(Scorer::named(name));
    }
    let mut scorer = Scorer::default();
    object.each_field(&mut |field| {
        let text = match field.name {
            "name" => &mut scorer.name,
            "formula" => &mut scorer.formula,
            "document" => &mut scorer.document,
            parameter => return scorer.set(parameter, field.number()?),
        };
        *text = Some(field.text()?.to_owned());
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
