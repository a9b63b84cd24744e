# config/README.md explains each key. `oneOrMany` lets a single value stand for a list of one.
# config.py adds the readers' options to `files`, and fills in the axioms. Each model's
# parameters are checked against the schema beside its sampler.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [seed, n, m, k, samples]
properties:
  seed: {type: integer, minimum: 0}
  n: &sizes {type: array, oneOrMany: true, minItems: 1, items: &count {type: integer, minimum: 1}}
  m: *sizes
  k: *sizes
  samples: *count
  models: &models
    type: array
    default: []
    items:
      type: object
      required: [name]
      properties:
        name: &text {type: string}
  rules: {type: array, oneOrMany: true, default: [], items: *text}
  files:
    type: array
    default: []
    items:
      type: object
      additionalProperties: false
      required: [path]
      properties:
        path: *text
        k: *sizes
        pool: {type: boolean}
        skip_unreadable: {type: boolean, default: false}
  axioms: {type: array, oneOrMany: true, minItems: 1, items: {}}
  axiom_time_limit: {type: number, exclusiveMinimum: 0, maximum: 1000000, default: 60}
  engine: {enum: [pabutools, fast], default: pabutools}
  crosscheck: {type: integer, minimum: 1, default: 3}
  rule_time_limit: {type: number, exclusiveMinimum: 0, maximum: 1000000, default: 120}
  timing:
    type: object
    default: {}
    additionalProperties: false
    properties:
      enabled: {type: boolean, default: false}
      models: {<<: *models, minItems: 1, default: [{name: impartial, p: 0.15}]}
      base:
        type: object
        default: {}
        additionalProperties: false
        properties:
          n: {<<: *count, default: 200}
          m: {<<: *count, default: 24}
          k: {<<: *count, default: 6}
      n: &sweep {type: array, oneOrMany: true, default: [], items: *count}
      m: *sweep
      k: *sweep
      fix_losers: {type: boolean, default: false}
      samples: {<<: *count, default: 1}
      cases:
        type: array
        oneOrMany: true
        minItems: 1
        items: {enum: &cases [holds, violated, below-one, threshold]}
        default: *cases
      methods: {type: array, oneOrMany: true, minItems: 1, items: *text}
      repeats: {<<: *count, default: 3}
      time_limit: {type: number, exclusiveMinimum: 0, maximum: 1000000, default: 1}
  prevalence:
    type: object
    default: {}
    additionalProperties: false
    properties:
      enabled: {type: boolean, default: false}
      committees: {<<: *count, default: 1000}
  summary:
    type: object
    default: {}
    additionalProperties: false
    properties:
      resamples: {<<: *count, default: 1000}
      confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.95}
  plots:
    type: object
    default: {}
    additionalProperties: false
    properties:
      axiom: {}
      dpi: {type: integer, minimum: 30, maximum: 1200, default: 200}
      font_scale: {type: number, minimum: 0.3, maximum: 3, default: 1}
