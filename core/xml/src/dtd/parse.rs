//! The declarations of a DTD.

use super::input::Input;
use super::{Attribute, Particle};
use crate::entities::Entity;
use crate::error::Fault;
use crate::names::as_tokens;
use crate::outside::Identifier;

const DEEPEST_MODEL: usize = 100;

impl Input<'_, '_> {
    /// A DTD file, or a document that has a DOCTYPE.
    pub(super) fn file(&mut self) -> Result<(), Fault> {
        self.declarations()?;
        if self.rest().starts_with("<!DOCTYPE") {
            return self.document_type();
        }
        self.end()
    }

    /// The internal subset, and then the external one.
    pub(super) fn document_type(&mut self) -> Result<(), Fault> {
        let external = self.doctype()?;
        self.advance(self.rest().len());
        external.map_or(Ok(()), |identifier| self.insert_file(identifier))?;
        match self.declarations() {
            // Its declarations may well depend on the part that was not read.
            Err(fault) if self.is_ignoring() && fault.1.is_none() => Ok(()),
            outcome => outcome.and_then(|()| self.end()),
        }
    }

    fn end(&self) -> Result<(), Fault> {
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(self.expected("a declaration"))
        }
    }

    /// Gives the name of the external subset, if there is one.
    fn doctype(&mut self) -> Result<Option<Identifier>, Fault> {
        self.expect("<!")?;
        self.name()?;
        self.name()?;
        let external = self.external_identifier()?;
        if self.eat("[")? {
            self.declarations()?;
            self.expect("]")?;
        }
        self.expect(">").map(|()| external)
    }

    /// Reads declarations for as long as there are any.
    fn declarations(&mut self) -> Result<(), Fault> {
        let mut open_sections = 0usize;
        loop {
            if self.eat("<!--")? {
                self.until("-->")?;
            } else if self.eat("<?")? {
                self.until("?>")?;
            } else if self.eat("<![")? {
                open_sections += usize::from(self.conditional_section()?);
            } else if open_sections > 0 && self.eat("]]>")? {
                open_sections -= 1;
            } else if self.eat("<!ELEMENT")? {
                self.element()?;
            } else if self.eat("<!ATTLIST")? {
                self.attribute_list()?;
            } else if self.eat("<!ENTITY")? {
                self.entity()?;
            } else if self.eat("<!NOTATION")? {
                self.name()?;
                self.external_identifier()?;
                self.expect(">")?;
            } else {
                return if open_sections == 0 {
                    Ok(())
                } else {
                    Err(self.expected("a declaration or ]]>"))
                };
            }
        }
    }

    /// Skips an ignored section. Returns `true` for one that is included, and so still open.
    fn conditional_section(&mut self) -> Result<bool, Fault> {
        let is_included = self.eat("INCLUDE")?;
        if !is_included {
            self.expect("IGNORE")?;
        }
        self.expect("[")?;
        let mut depth = usize::from(!is_included);
        while depth > 0 {
            depth = depth + self.until("]]>")?.matches("<![").count() - 1;
        }
        Ok(is_included)
    }

    fn external_identifier(&mut self) -> Result<Option<Identifier>, Fault> {
        if self.eat("SYSTEM")? {
            return Ok(Some(Identifier {
                public: None,
                system: self.literal()?,
            }));
        }
        if !self.eat("PUBLIC")? {
            return Ok(None);
        }
        let public = as_tokens(&self.literal()?.replace('\n', " "));
        let system = if self.at_literal()? {
            self.literal()?
        } else {
            public.clone()
        };
        Ok(Some(Identifier {
            public: Some(public),
            system,
        }))
    }

    fn entity(&mut self) -> Result<(), Fault> {
        let base = self.place();
        let is_parameter = self.eat("%")?;
        let name = self.name()?;
        let mut entity = match self.external_identifier()? {
            Some(identifier) => Entity::External { identifier, base },
            None => {
                let raw = self.literal()?;
                let mut value = String::new();
                self.expand_value(&raw, &mut value)?;
                Entity::Internal(value.into())
            }
        };
        if self.eat("NDATA")? {
            self.name()?;
            entity = Entity::Unparsed;
        }
        if !self.is_ignoring() {
            let entities = if is_parameter {
                &mut self.dtd.parameters
            } else {
                &mut self.dtd.entities.general
            };
            entities.entry(name).or_insert(entity);
        }
        self.expect(">")
    }

    fn element(&mut self) -> Result<(), Fault> {
        let name = self.name()?;
        let content = if self.eat("EMPTY")? {
            Particle::Empty
        } else if self.eat("ANY")? {
            Particle::Any
        } else if self.rest().starts_with('(') {
            self.particle(0)?
        } else {
            return Err(self.expected("EMPTY, ANY or a content model in parentheses"));
        };
        self.dtd.elements.entry(name).or_insert(content);
        self.expect(">")
    }

    fn particle(&mut self, depth: usize) -> Result<Particle, Fault> {
        if depth > DEEPEST_MODEL {
            return Err(Fault(
                format!("a content model is nested more than {DEEPEST_MODEL} deep"),
                Some("nesting"),
            ));
        }
        let particle = if self.eat("#PCDATA")? {
            Particle::Text
        } else if self.eat("(")? {
            let mut members = vec![self.particle(depth + 1)?];
            self.skip_blanks()?;
            let separator = if self.rest().starts_with('|') {
                "|"
            } else {
                ","
            };
            while self.eat(separator)? {
                members.push(self.particle(depth + 1)?);
            }
            self.expect(")")?;
            Particle::Group(members, if separator == "|" { '|' } else { ',' })
        } else {
            Particle::Element(self.name()?)
        };
        self.skip_blanks()?;
        match self.rest().chars().next() {
            Some(sign @ ('?' | '*' | '+')) => {
                self.advance(1);
                Ok(Particle::Repeated(Box::new(particle), sign))
            }
            _ => Ok(particle),
        }
    }

    fn attribute_list(&mut self) -> Result<(), Fault> {
        let element = self.name()?;
        while !self.eat(">")? {
            let attribute = self.attribute()?;
            if self.is_ignoring() {
                continue;
            }
            self.dtd
                .attributes
                .entry(element.clone())
                .or_default()
                .entry(attribute.name.clone())
                .or_insert(attribute);
        }
        Ok(())
    }

    fn attribute(&mut self) -> Result<Attribute, Fault> {
        let name = self.name()?;
        let mut choices = Vec::new();
        let is_tokens = !self.eat("CDATA")?;
        if is_tokens && (self.eat("NOTATION")? || self.rest().starts_with('(')) {
            self.expect("(")?;
            while choices.is_empty() || self.eat("|")? {
                choices.push(self.name()?);
            }
            self.expect(")")?;
        } else if is_tokens
            && ![
                "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS",
            ]
            .contains(&&*self.name()?)
        {
            return Err(format!("the attribute {name} needs a type, such as CDATA").into());
        }
        let is_required = self.eat("#REQUIRED")?;
        let mut default = None;
        if !is_required && !self.eat("#IMPLIED")? {
            let is_fixed = self.eat("#FIXED")?;
            let raw = self.literal()?;
            let mut value = String::new();
            self.dtd.entities.expand_attribute(&raw, &mut value)?;
            if is_tokens {
                value = as_tokens(&value);
            }
            if is_fixed {
                choices = vec![value.clone()];
            }
            default = Some(value);
        }
        Ok(Attribute {
            name,
            is_tokens,
            default,
            choices,
            is_required,
        })
    }
}
