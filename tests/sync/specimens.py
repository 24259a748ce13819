"""Valid records of any type, drawn at random from its JSON schema."""

import re

BY_FORM = {
    "date": ["2025-09-05", "2025-09-06", "2025-09-07"],
    "date-time": [f"2025-09-06T{hour:02}:00:00-07:00" for hour in (6, 9, 12, 15)],
    "time-zone": ["UTC", "America/Juneau"],
    "uuid": [f"00000000-0000-4000-8000-00000000000{n}" for n in (1, 2)],
}
WORDS = ["coho", "2", "1.3", "Río Ñ", "06:00", "18:30", "05-01", "2025-09"]


class Specimens:
    def __init__(self, model, chance):
        self.model, self.chance = model, chance
        self.schema = model.model_json_schema()

    def record(self):
        """None if chance cannot meet the type's checks."""
        drawn = (self.value(self.schema) for _ in range(500))
        return next((fields for fields in drawn if not self.model.check(fields)), None)

    def correction(self, fields):
        """The `set` and `was` of an edit that is valid where `fields` is what the sender sees."""
        fixed = {*(self.model.key or ()), self.model.parent}
        names = [name for name in self.schema["properties"] if name not in fixed]
        for _ in range(200):
            some = self.chance.sample(names, min(len(names), self.chance.randint(1, 3)))
            values = {name: self.value(self.schema["properties"][name]) for name in some}
            after = {name: v for name, v in (fields | values).items() if v is not None}
            if not self.model.check(after) and self.model.read(after) != self.model.read(fields):
                return {"set": values, "was": {name: fields.get(name) for name in values}}
        return None

    def value(self, schema):
        chance = self.chance
        if "$ref" in schema:
            return self.value(self.schema["$defs"][schema["$ref"].split("/")[-1]])
        if "anyOf" in schema:
            return self.value(chance.choice(schema["anyOf"]))
        if "enum" in schema or "const" in schema:
            return chance.choice(schema.get("enum") or [schema["const"]])
        match schema.get("type"):
            case "string":
                fitting = [word for word in WORDS if re.search(schema.get("pattern", ""), word)]
                return chance.choice(BY_FORM.get(schema.get("format")) or fitting or WORDS)
            case "integer" | "number":
                return self.number(schema)
            case "boolean":
                return chance.random() < 0.5
            case "array":
                size = schema.get("minItems", 0) + chance.randint(0, 1)
                items = schema.get("prefixItems") or [schema["items"]] * size
                return [self.value(item) for item in items]
            case "object":
                return self.group(schema)
        return None

    def number(self, schema):
        low = schema.get("minimum", schema.get("exclusiveMinimum", 0))
        high = min(schema.get("maximum", schema.get("exclusiveMaximum", low + 4)), low + 4)
        if schema["type"] == "integer":
            return self.chance.randint(int(low), int(high))
        return low + (high - low) * self.chance.choice([0.25, 0.5, 0.75])

    def group(self, schema):
        if isinstance(inner := schema.get("additionalProperties"), dict):
            return {self.chance.choice(WORDS): self.value(inner)}
        values = {
            name: self.value(inner)
            for name, inner in schema.get("properties", {}).items()
            if name in schema.get("required", ()) or self.chance.random() < 0.4
        }
        return {name: value for name, value in values.items() if value is not None}
