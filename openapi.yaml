openapi: 3.1.0
info:
  title: Stopline
  description: Prices, exercise boundaries and hedges of American options when the interest rate is random. Times are years. Rates, yields and volatilities are decimals a year, continuously compounded. Amounts are in the currency of the strike.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.1.0
paths:
  /boundary:
    get:
      tags:
      - pricing
      summary: Read a boundary on a grid
      description: |-
        The surface is named as for `GET /price`. With `r` the values are the boundary `b(t, r)`, and
        with `x` a put's critical rate `c(t, x)`. A grid has at most 100,000 values.
      operationId: boundary
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: '`put` by default.'
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: Above 0, in any currency. Required. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
        example: 100.0
      - name: maturity
        in: query
        description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it. Also accepted as `T`.
        required: false
        schema:
          anyOf:
          - type: number
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        example: 1.0
      - name: expiry
        in: query
        description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        required: false
        schema:
          type: string
      - name: volatility
        in: query
        description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`. Also accepted as `sigma`.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0.001
        example: 0.4
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
        example: 0.5
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.3
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.05
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
        example: 0.01
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: volatility_curve
        in: query
        description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine. Written as in `0.25:0.45,1:0.4`.'
        required: false
        schema:
          type: string
      - name: surface_id
        in: query
        description: The id from an earlier answer, in place of the parameters. It never expires.
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: t
        in: query
        description: The grid's times, in years.
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 50
            minimum: 0
          maxItems: 1000
        style: form
        explode: false
        example:
        - 0.0
        - 0.5
      - name: r
        in: query
        description: The grid's short rates, decimals a year. Also accepted as `rate`.
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 1
            minimum: -0.5
          maxItems: 1000
        style: form
        explode: false
        example:
        - 0.01
        - 0.05
      - name: x
        in: query
        description: Stock prices in place of `r`, which give a put's `critical_rate` in place of `boundary`. Also accepted as `spot`.
        required: false
        schema:
          type: array
          items:
            type: number
            minimum: 0
          maxItems: 1000
        style: form
        explode: false
      - name: format
        in: query
        description: '`json` by default; `csv` gives a table and `svg` a plot.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - svg
      - name: root
        in: query
        description: The stock's ticker. A `smile` of another stock is refused.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      responses:
        '200':
          description: The surface, on the grid.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Boundary'
            text/csv:
              schema:
                type: string
              example: |
                t,r,boundary
                0.0,0.0478,58.52
            image/svg+xml:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/NoKey'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
    post:
      tags:
      - pricing
      summary: Solve a surface
      description: |-
        Solves for the exercise boundary, caches it, and makes it the surface that requests mean when
        they name none. The body is read as JSON whatever its content type.
      operationId: solve
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Parameters'
        required: true
      responses:
        '200':
          description: The surface, on a small grid.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Boundary'
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /calibration:
    post:
      tags:
      - pricing
      summary: Calibrate to market data
      description: |-
        Takes files as they were downloaded, in a form (`curl -F yields=@treasury.csv`), or the same data
        as JSON. `yields` give the curve and Hull-White, a `rate_history` gives Vasicek or CIR, a
        `stock_history` the correlation, and a `dividend_history` the dividends. The other fields may be
        in the query too.
      operationId: calibrate
      parameters:
      - name: model
        in: query
        description: 'The model to fit: `hull_white` by default if there are `yields`, and otherwise `vasicek`; or `cir`.'
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: valuation_date
        in: query
        description: Nothing after this day is used. By default the last date of the yields, or else of the rates.
        required: false
        schema:
          type: string
      - name: mean_reversion
        in: query
        description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: rate_volatility
        in: query
        description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough. Also accepted as `beta`.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: years
        in: query
        description: How far back from the valuation date a calibration looks. 5 by default.
        required: false
        schema:
          type: number
          maximum: 200
          minimum: 0.05
      - name: rate_unit
        in: query
        description: The unit of a history's rates or yields, where its file does not show it.
        required: false
        schema:
          type: string
          enum:
          - percent
          - decimal
      - name: encoding
        in: query
        description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV book's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: '`date`, `rate`, `close` or `amount`, and the header of its column, as in `rate=DGS3MO`. It may be repeated.'
        required: false
        schema:
          type: array
          items:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CalibrationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CalibrationForm'
        required: true
      responses:
        '200':
          description: The parameters, with their intervals.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calibration'
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /chain:
    post:
      tags:
      - pricing
      summary: Value an option chain
      description: |-
        Takes options as they were downloaded, in CSV, a workbook or JSON, perhaps packed by
        gzip or zip. Each contract gets its bid, mid and ask volatilities and its Greeks, or a `status`
        that says why not. The query gives the market, and overrides the members of a JSON body or a form's
        `parameters`. With `yields` and a `dividend_history`, each day and stock has its own market. A 422
        lists all that is missing under `errors`. At most 200,000 contracts.
      operationId: chain
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: The type of rows that give none. It is never assumed. In a file of two unnamed sides, the left one's.
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: The strike of rows that give none. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
      - name: maturity
        in: query
        description: Years to expiry, in place of `expiry`. Also accepted as `T`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: expiry
        in: query
        description: The expiry of rows that give none, perhaps with a time.
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: When the quotes were taken; a time outside trading hours counts as the last close. It overrides that of a file of one day, and is required if the file has none.
        required: false
        schema:
          type: string
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
        example: 0.5
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.3
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.05
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
        example: 0.01
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: The error to aim for. At `standard`, the default, a volatility is within 1e-4 wherever the price says that much of it.
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: It overrules what the file shows. Without either, the options are `american`.
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: It overrules what the file shows. On a `future`, `spot=implied` finds each expiry's own price.
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's first forward rate. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.0478
      - name: x
        in: query
        description: The stock's price, or `implied` for that at which the nearest expiries' calls and puts agree. It overrides the file's, and is required if the file has none. Also accepted as `spot`.
        required: false
        schema:
          anyOf:
          - type: number
            minimum: 0
          - type: string
            enum:
            - implied
      - name: format
        in: query
        description: '`csv` for a file and `json` for JSON, by default; `svg` draws the smiles.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - svg
      - name: greeks
        in: query
        description: '`all` adds `rate_vega`, `correlation_delta` and `random_rate_premium`.'
        required: false
        schema:
          type: string
          enum:
          - standard
          - all
      - name: decisions
        in: query
        description: '`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      - name: borrow
        in: query
        description: '`implied` finds each expiry''s `dividend_yield`, at which a chain''s calls and puts near the money agree on the volatility. `given` by default.'
        required: false
        schema:
          type: string
          enum:
          - given
          - implied
      - name: root
        in: query
        description: The stock whose options to take from a file of several, or that of a file which names none.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, or `fit` for the chain's own, which implies the borrow. Every live contract then gets its Greeks and a `fair_price` from it.
        required: false
        schema:
          type: string
      - name: keep
        in: query
        description: The headers of a chain's own columns to carry into the result, with commas between them.
        required: false
        schema:
          type: string
      - name: rate_unit
        in: query
        description: The unit of `yields`, where their file does not show it.
        required: false
        schema:
          type: string
          enum:
          - percent
          - decimal
      - name: encoding
        in: query
        description: A CSV file's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV file's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: What a column holds and its header, as in `price=LTP` or `put_bid=PB`; `last=` says that there is none. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: bom
        in: query
        description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChainBody'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ChainForm'
          text/csv:
            schema:
              type: string
            example: |
              XYZ,Last: 102.4,Date: 2027-01-15
              symbol,bid,ask
              XYZ270319P00100000,3.55,3.65
        required: true
      responses:
        '200':
          description: A row for each contract, or with `format=svg` the smiles.
          headers:
            stopline-failed-rows:
              schema:
                type: integer
                format: int32
                minimum: 0
              description: How many rows are `invalid`.
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
            stopline-spot:
              schema:
                type: number
                format: double
              description: The spot that was taken, unless it differs from row to row.
            stopline-valuation-date:
              schema:
                type: string
              description: The valuation date that was taken, likewise.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Chain'
            text/csv:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /file-kind:
    post:
      tags:
      - pricing
      summary: Tell what a file is
      description: |-
        Takes a file as it was saved, in CSV, a workbook or JSON, and tells from its headers which route
        reads it. A file that shows no kind, or that cannot be read, has a `kind` of `null`.
      operationId: file_kind
      requestBody:
        content:
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/FileBytes'
          text/csv:
            schema:
              type: string
            example: |
              symbol,bid,ask
              XYZ270319P00100000,3.55,3.65
        required: true
      responses:
        '200':
          description: The file's kind and sheets.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FileDescription'
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /health:
    get:
      tags:
      - operations
      summary: Liveness
      description: Answers for as long as the process serves at all, even past the limit on connections.
      operationId: health
      responses:
        '200':
          description: The process is alive.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
  /hedge-simulation:
    post:
      tags:
      - pricing
      summary: Simulate the hedge
      description: |-
        Sells the option at a point, and runs the self-financing portfolio until optimal exercise or
        expiry: with shares and bonds, and with shares alone. The surface is named as for `GET /price`.
        The product of `paths` and `steps` may be up to about five million.
      operationId: simulate_hedge
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/HedgeSimulationRequest'
        required: true
      responses:
        '200':
          description: The hedging errors, and a few paths.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/HedgeSimulation'
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /implied-volatility:
    get:
      tags:
      - pricing
      summary: Find one implied volatility
      description: |-
        As `GET /price`, with `price` in place of `volatility`; the volatility inside a `surface_id` is
        ignored. Where no volatility fits, or too many do, a 422 on the field `price` gives the reason.
      operationId: implied_volatility
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: '`put` by default.'
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: Above 0, in any currency. Required. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
        example: 100.0
      - name: maturity
        in: query
        description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it. Also accepted as `T`.
        required: false
        schema:
          anyOf:
          - type: number
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        example: 1.0
      - name: expiry
        in: query
        description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        required: false
        schema:
          type: string
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
        example: 0.5
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.3
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.05
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
        example: 0.01
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: surface_id
        in: query
        description: The id from an earlier answer, in place of the parameters. It never expires.
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: t
        in: query
        description: The time in years, from 0 to the maturity. 0 by default.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.0
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.0478
      - name: x
        in: query
        description: The stock price, in the currency of the strike. Required. Also accepted as `spot`.
        required: false
        schema:
          type: number
          minimum: 0
        example: 82.11
      - name: price
        in: query
        description: The option's price in the market, whose volatility is wanted. Required.
        required: false
        schema:
          type: number
          minimum: 0
        example: 22.6687
      - name: root
        in: query
        description: The stock's ticker. A `smile` of another stock is refused.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      responses:
        '200':
          description: The volatility.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ImpliedVolatility'
        '401':
          $ref: '#/components/responses/NoKey'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
    post:
      tags:
      - pricing
      summary: Find a chain's implied volatilities
      description: As `POST /price`, with `price` in place of `volatility`. Each row takes about four solves.
      operationId: implied_volatility_book
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: '`put` by default.'
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: Above 0, in any currency. Required. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
      - name: maturity
        in: query
        description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it. Also accepted as `T`.
        required: false
        schema:
          anyOf:
          - type: number
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
      - name: expiry
        in: query
        description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        required: false
        schema:
          type: string
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: surface_id
        in: query
        description: The id from an earlier answer, in place of the parameters. It never expires.
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: t
        in: query
        description: The time in years, from 0 to the maturity. 0 by default.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: x
        in: query
        description: The stock price, in the currency of the strike. Required. Also accepted as `spot`.
        required: false
        schema:
          type: number
          minimum: 0
      - name: price
        in: query
        description: The option's price in the market, whose volatility is wanted. Required.
        required: false
        schema:
          type: number
          minimum: 0
      - name: root
        in: query
        description: The stock's ticker. A `smile` of another stock is refused.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV book's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: A field and the header of its column, as in `price=LTP`; `beta=` says that there is none. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: bom
        in: query
        description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ImpliedVolatilityRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/BookForm'
          text/csv:
            schema:
              type: string
            example: |
              K,T,rho,kappa,theta,beta,r,x,price
              100,1,0.5,0.3,0.05,0.01,0.0478,82.11,22.6687
        required: true
      responses:
        '200':
          description: The answers, in the form of the request, with the headers of `POST /price`.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ImpliedVolatilities'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /metrics:
    get:
      tags:
      - operations
      summary: Metrics
      description: |-
        Gives the metrics of requests, the cache, solves and queues, in OpenMetrics text. A client that
        accepts only `text/plain` gets Prometheus's older text format.
      operationId: metrics
      responses:
        '200':
          description: OpenMetrics text.
          content:
            application/openmetrics-text:
              schema:
                type: string
            text/plain:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/NoKey'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
      security:
      - {}
      - key: []
  /price:
    get:
      tags:
      - pricing
      summary: Price one point
      description: |-
        Name the surface by `surface_id`, or by its parameters. With neither, the last `POST /boundary`
        to this process is meant, unless the service is set to refuse that. A surface that is not in
        the cache is solved first. The example gives the point alone, so run `POST /boundary` before it.
      operationId: price
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: '`put` by default.'
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: Above 0, in any currency. Required. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
      - name: maturity
        in: query
        description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it. Also accepted as `T`.
        required: false
        schema:
          anyOf:
          - type: number
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
      - name: expiry
        in: query
        description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        required: false
        schema:
          type: string
      - name: volatility
        in: query
        description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`. Also accepted as `sigma`.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0.001
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: volatility_curve
        in: query
        description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine. Written as in `0.25:0.45,1:0.4`.'
        required: false
        schema:
          type: string
      - name: surface_id
        in: query
        description: The id from an earlier answer, in place of the parameters. It never expires.
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: t
        in: query
        description: The time in years, from 0 to the maturity. 0 by default.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.0
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.0478
      - name: x
        in: query
        description: The stock price, in the currency of the strike. Required. Also accepted as `spot`.
        required: false
        schema:
          type: number
          minimum: 0
        example: 82.11
      - name: greeks
        in: query
        description: '`all` adds `vega`, `rate_vega` and `correlation_delta`, at the cost of six more solves.'
        required: false
        schema:
          type: string
          enum:
          - standard
          - all
      - name: decisions
        in: query
        description: '`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      - name: root
        in: query
        description: The stock's ticker. A `smile` of another stock is refused.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      responses:
        '200':
          description: The price, Greeks and hedge.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Quote'
        '401':
          $ref: '#/components/responses/NoKey'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
    post:
      tags:
      - pricing
      summary: Price a book
      description: |-
        A JSON object gives one answer. With `rows`, each row overrides the fields beside it and those
        of the query, and the answers come in order. A CSV body gives CSV, with the query as its
        defaults. A bad row has an error in its place and costs no other row. At most 200,000 rows.
      operationId: price_book
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: '`put` by default.'
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: Above 0, in any currency. Required. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
      - name: maturity
        in: query
        description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it. Also accepted as `T`.
        required: false
        schema:
          anyOf:
          - type: number
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
      - name: expiry
        in: query
        description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        required: false
        schema:
          type: string
      - name: volatility
        in: query
        description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`. Also accepted as `sigma`.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0.001
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: volatility_curve
        in: query
        description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine. Written as in `0.25:0.45,1:0.4`.'
        required: false
        schema:
          type: string
      - name: surface_id
        in: query
        description: The id from an earlier answer, in place of the parameters. It never expires.
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: t
        in: query
        description: The time in years, from 0 to the maturity. 0 by default.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: x
        in: query
        description: The stock price, in the currency of the strike. Required. Also accepted as `spot`.
        required: false
        schema:
          type: number
          minimum: 0
      - name: greeks
        in: query
        description: '`all` adds `vega`, `rate_vega` and `correlation_delta`, at the cost of six more solves.'
        required: false
        schema:
          type: string
          enum:
          - standard
          - all
      - name: decisions
        in: query
        description: '`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      - name: root
        in: query
        description: The stock's ticker. A `smile` of another stock is refused.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: encoding
        in: query
        description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV book's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: A field and the header of its column, as in `price=LTP`; `beta=` says that there is none. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: bom
        in: query
        description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PriceRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/BookForm'
          text/csv:
            schema:
              type: string
            example: |
              trade,K,T,sigma,rho,kappa,theta,beta,r,x
              A-1,100,1,0.4,0.5,0.3,0.05,0.01,0.0478,82.11
        required: true
      responses:
        '200':
          description: The answers, in the form of the request.
          headers:
            stopline-encoding:
              schema:
                type: string
              description: The code page that a CSV book was taken to be in, if it was inferred.
            stopline-failed-rows:
              schema:
                type: integer
                format: int32
                minimum: 0
              description: With a book, how many rows have an error.
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Prices'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /ready:
    get:
      tags:
      - operations
      summary: Readiness
      description: |-
        Answers 200 until a shutdown begins, and then 503. A full queue does not change the answer,
        since cached prices are still served.
      operationId: ready
      responses:
        '200':
          description: Send requests here.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
        '503':
          description: Shutting down.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /risk:
    post:
      tags:
      - pricing
      summary: Value a portfolio
      description: |-
        Takes positions in options and shares: a broker's export as it was downloaded, a book with a `quantity`, or
        JSON `rows`. It gives what to exercise and what will be assigned, the totals, the shares and bonds that hedge
        them, and the profit in each scenario. A position that cannot be valued has its reason, and is counted in
        `left_out`. At most 2,000 scenarios, and 1,000,000 of them times the positions.
      operationId: risk
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: valuation_date
        in: query
        description: The day of the positions. By default it is the file's; today's is never assumed.
        required: false
        schema:
          type: string
      - name: volatility
        in: query
        description: That of options whose rows give none. By default it is the smile's, or else the one that the mark implies. Also accepted as `sigma`.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0.001
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
        example: 0.5
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.3
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.05
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
        example: 0.01
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: '`american` by default. The others take the point engine.'
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: volatility_curve
        in: query
        description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine. Written as in `0.25:0.45,1:0.4`.'
        required: false
        schema:
          type: string
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.0478
      - name: x
        in: query
        description: The stock's price. By default it is the file's, from a column or from the mark of the shares. Also accepted as `spot`.
        required: false
        schema:
          type: number
          minimum: 0
      - name: root
        in: query
        description: The stock whose market this is. Without it, the market serves a file of one stock.
        required: false
        schema:
          type: string
      - name: smile
        in: query
        description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        required: false
        schema:
          type: string
      - name: multiplier
        in: query
        description: The shares that an option delivers, where its row does not say. 100 beside a US option symbol, and otherwise required.
        required: false
        schema:
          type: number
          maximum: 1000000000
          minimum: 1e-6
      - name: spot_shifts
        in: query
        description: 'Relative moves of the spot: -0.08 takes 100 to 92. From -0.15 to 0.15 in steps of 0.03 by default.'
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 1
            minimum: -0.99
          maxItems: 1000
        style: form
        explode: false
      - name: volatility_shifts
        in: query
        description: 'Absolute moves of every volatility: 0.05 takes 0.20 to 0.25. 0 by default.'
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 1
            minimum: -1
          maxItems: 1000
        style: form
        explode: false
      - name: rate_shifts
        in: query
        description: Absolute moves of every zero rate. 0 by default.
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 0.2
            minimum: -0.2
          maxItems: 1000
        style: form
        explode: false
      - name: days_ahead
        in: query
        description: The calendar days that pass. 0 by default.
        required: false
        schema:
          type: array
          items:
            type: number
            maximum: 3650
            minimum: 0
          maxItems: 1000
        style: form
        explode: false
      - name: format
        in: query
        description: '`text` is a report to read, `json` has everything, and `csv` the positions. The command gives `text` by default, and the route `json`.'
        required: false
        schema:
          type: string
          enum:
          - json
          - text
          - csv
      - name: encoding
        in: query
        description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV book's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: What a column holds and its header, as in `quantity=Pos`. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      - name: bom
        in: query
        description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
        required: false
        schema:
          type: string
          enum:
          - 'false'
          - 'true'
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RiskBody'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/RiskForm'
          text/csv:
            schema:
              type: string
            example: |
              Positions as of 2027-01-15
              symbol,quantity,mark
              XYZ,200,102.4
              XYZ270319P00100000,2,3.6
        required: true
      responses:
        '200':
          description: The risk; with `format=text` its report, and with `format=csv` the positions.
          headers:
            stopline-failed-rows:
              schema:
                type: integer
                format: int32
                minimum: 0
              description: How many positions are left out.
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Risk'
            text/plain:
              schema:
                type: string
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
  /smile:
    post:
      tags:
      - pricing
      summary: Fit a chain's smile
      description: |-
        Takes one stock's chain of one day, as `/chain` does, implies the borrow, and fits one surface of volatilities
        that is free of arbitrage. Where no spot is given it implies that too. The answer's `parameters`, with a
        `strike` and an `expiry`, price any option on the stock.
      operationId: smile
      parameters:
      - name: model
        in: query
        description: The law of the short rate. `vasicek` by default.
        required: false
        schema:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
      - name: option_type
        in: query
        description: The type of rows that give none. It is never assumed. In a file of two unnamed sides, the left one's.
        required: false
        schema:
          type: string
          enum:
          - put
          - call
      - name: strike
        in: query
        description: The strike of rows that give none. Also accepted as `K`.
        required: false
        schema:
          type: number
          exclusiveMinimum: 0
      - name: maturity
        in: query
        description: Years to expiry, in place of `expiry`. Also accepted as `T`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
      - name: expiry
        in: query
        description: The expiry of rows that give none, perhaps with a time.
        required: false
        schema:
          type: string
      - name: valuation_date
        in: query
        description: When the quotes were taken; a time outside trading hours counts as the last close. It overrides that of a file of one day, and is required if the file has none.
        required: false
        schema:
          type: string
      - name: correlation
        in: query
        description: Between the stock and the short rate. Required, unless `rate_volatility` is 0. Also accepted as `rho`.
        required: false
        schema:
          type: number
          maximum: 0.999
          minimum: -0.999
        example: 0.5
      - name: mean_reversion
        in: query
        description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0. Also accepted as `kappa`.
        required: false
        schema:
          type: number
          maximum: 50
          minimum: 0
        example: 0.3
      - name: long_run_rate
        in: query
        description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0. Also accepted as `theta`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.05
      - name: rate_volatility
        in: query
        description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate. Also accepted as `beta`.'
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
        example: 0.01
      - name: gamma
        in: query
        description: Another name for `rate_volatility`, for `cir` alone.
        required: false
        schema:
          type: number
          maximum: 5
          minimum: 0
      - name: curve
        in: query
        description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`. Written as in `0.5:0.052,1:0.048,5:0.04`.
        required: false
        schema:
          type: string
      - name: coefficients
        in: query
        description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`. Written as in `0:0.015:0.01,0.2:-0.045:0.02`.
        required: false
        schema:
          type: string
      - name: dividend_yield
        in: query
        description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine. Also accepted as `q`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
      - name: dividends
        in: query
        description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored. Written as in `0.25:1.5,0.75:1.5`.
        required: false
        schema:
          type: string
      - name: accuracy
        in: query
        description: The error to aim for. At `standard`, the default, a volatility is within 1e-4 wherever the price says that much of it.
        required: false
        schema:
          type: string
          enum:
          - fast
          - standard
          - high
      - name: engine
        in: query
        description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
        required: false
        schema:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
      - name: exercise_style
        in: query
        description: It overrules what the file shows. Without either, the options are `american`.
        required: false
        schema:
          type: string
          enum:
          - american
          - european
          - bermudan
      - name: exercise_dates
        in: query
        description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored. Written as in `0.25,0.5,2027-03-19`.
        required: false
        schema:
          type: string
      - name: exercise_from
        in: query
        description: The date, or the time in years, at which an American option vests. It takes the point engine. Written as in `0.25`.
        required: false
        schema:
          type: string
      - name: underlying_type
        in: query
        description: It overrules what the file shows. On a `future`, `spot=implied` finds each expiry's own price.
        required: false
        schema:
          type: string
          enum:
          - stock
          - future
      - name: calendar
        in: query
        description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
        required: false
        schema:
          type: string
          enum:
          - us
          - weekdays
          - every_day
      - name: r
        in: query
        description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's first forward rate. Also accepted as `rate`.
        required: false
        schema:
          type: number
          maximum: 1
          minimum: -0.5
        example: 0.0478
      - name: x
        in: query
        description: The stock's price, or `implied`. It overrides the file's. With neither, it is implied. Also accepted as `spot`.
        required: false
        schema:
          anyOf:
          - type: number
            minimum: 0
          - type: string
            enum:
            - implied
      - name: format
        in: query
        description: '`json` by default. `csv` lists each expiry''s volatility and density by strike, and `svg` draws them.'
        required: false
        schema:
          type: string
          enum:
          - json
          - csv
          - svg
      - name: borrow
        in: query
        description: '`implied` by default. `given` keeps `dividend_yield` for every expiry.'
        required: false
        schema:
          type: string
          enum:
          - given
          - implied
      - name: root
        in: query
        description: The stock whose options to take from a file of several, or that of a file which names none.
        required: false
        schema:
          type: string
      - name: rate_unit
        in: query
        description: The unit of `yields`, where their file does not show it.
        required: false
        schema:
          type: string
          enum:
          - percent
          - decimal
      - name: encoding
        in: query
        description: A CSV file's code page, such as `windows-1252`. By default it is inferred from the text.
        required: false
        schema:
          type: string
      - name: decimal
        in: query
        description: A CSV file's decimal mark, where none of its numbers shows it.
        required: false
        schema:
          type: string
          enum:
          - point
          - comma
      - name: date_order
        in: query
        description: The order of day, month and year, in dates that do not show it.
        required: false
        schema:
          type: string
          enum:
          - dmy
          - mdy
          - ymd
      - name: sheet
        in: query
        description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        required: false
        schema:
          type: string
      - name: column
        in: query
        description: What a column holds and its header, as in `price=LTP` or `put_bid=PB`; `last=` says that there is none. It may be repeated.
        required: false
        schema:
          type: array
          items:
            type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ChainBody'
            example:
              spot: 102.4
              valuation_date: 2027-01-15
              rate: 0.04
              rate_volatility: 0
              rows:
              - symbol: XYZ270319P00090000
                bid: 0.95
                ask: 1.05
              - symbol: XYZ270319P00100000
                bid: 3.55
                ask: 3.65
              - symbol: XYZ270319C00110000
                bid: 1.95
                ask: 2.05
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ChainForm'
          text/csv:
            schema:
              type: string
            example: |
              XYZ,Last: 102.4,Date: 2027-01-15
              symbol,bid,ask
              XYZ270319P00090000,0.95,1.05
              XYZ270319P00100000,3.55,3.65
              XYZ270319C00110000,1.95,2.05
        required: true
      responses:
        '200':
          description: The smile; with `format=csv` its curves, and with `format=svg` its picture.
          headers:
            stopline-notices:
              schema:
                type: string
              description: 'How the request was read, where another reading was possible: a JSON array of strings, in ASCII. Absent if there is nothing to say.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Smile'
            text/csv:
              schema:
                type: string
            image/svg+xml:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/Unreadable'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/ForeignPage'
        '408':
          $ref: '#/components/responses/SlowBody'
        '409':
          $ref: '#/components/responses/Unnamed'
        '413':
          $ref: '#/components/responses/TooLarge'
        '422':
          $ref: '#/components/responses/Invalid'
        '500':
          $ref: '#/components/responses/Fault'
        '503':
          $ref: '#/components/responses/Overloaded'
        '504':
          $ref: '#/components/responses/Late'
      security:
      - {}
      - key: []
components:
  schemas:
    Alert:
      type: object
      description: An option that is to be exercised now, or may be within ten days.
      required:
      - symbol
      - kind
      - exercise
      - decision_date
      - critical_spot
      - shares
      - cost_of_not_exercising
      properties:
        symbol:
          type: string
          description: That of the position.
        kind:
          $ref: '#/components/schemas/AlertKind'
          description: Which side of it the portfolio is on.
        exercise:
          type: boolean
          description: Whether it is to be exercised now.
        decision_date:
          type:
          - string
          - 'null'
          description: The close at which its holder decides.
        critical_spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot at that close beyond which it is exercised.
        shares:
          type: number
          format: double
          description: The number of shares that would change hands.
        cost_of_not_exercising:
          type: number
          format: double
          description: What the whole position's holder loses by not exercising now.
    AlertKind:
      type: string
      description: Which side of an [`Alert`] the portfolio is on.
      enum:
      - exercise
      - assignment
    Amounts:
      type: object
      description: The value and the Greeks of a position, or of several. Money is in the currency of the prices.
      required:
      - value
      - delta
      - gamma
      - theta
      - vega
      - cash_delta
      - cash_gamma
      - theta_per_day
      - vega_per_point
      - dv01
      properties:
        value:
          type: number
          format: double
          description: The price, times the quantity and the multiplier.
        delta:
          type:
          - number
          - 'null'
          format: double
          description: In shares. Null for several stocks, whose shares do not add up.
        gamma:
          type:
          - number
          - 'null'
          format: double
          description: The change in `delta` as the spot rises by 1. Null for several stocks.
        theta:
          type: number
          format: double
          description: The change in value a year.
        vega:
          type: number
          format: double
          description: The change in value as the volatility rises by 1.0.
        cash_delta:
          type: number
          format: double
          description: '`delta` times the spot.'
        cash_gamma:
          type: number
          format: double
          description: What `gamma` adds to `cash_delta` as the spot rises by 1%.
        theta_per_day:
          type: number
          format: double
          description: '`theta` for a calendar day.'
        vega_per_point:
          type: number
          format: double
          description: '`vega` for 0.01 of volatility.'
        dv01:
          type: number
          format: double
          description: The change in value as every zero rate rises by 0.0001; without a curve, as the short rate does.
    BookForm:
      type: object
      description: Any field of the query may be a part too.
      required:
      - file
      properties:
        file:
          type: string
          format: binary
          description: 'The book: CSV, a workbook or JSON.'
        parameters:
          type: string
          format: binary
          description: A JSON object of fields, or a calibration's answer. The query and the form's other parts override it.
    Boundary:
      type: object
      description: A solved surface, and a grid of its values.
      required:
      - surface_id
      - parameters
      - engine
      - cached
      - solve_ms
      - rate_band
      - error_estimate
      - warnings
      - t
      properties:
        surface_id:
          type: string
          description: Stands for the parameters in any later request, to any replica.
        parameters:
          $ref: '#/components/schemas/SolvedParameters'
        engine:
          type: string
          description: 'The engine that solved it: `integral` or `pde`.'
          example: integral
        cached:
          type: boolean
          description: Whether the answer needed no solve.
        solve_ms:
          type: number
          format: double
          description: What the solve took when it ran, in milliseconds.
        rate_band:
          type: array
          items:
            type: number
            format: double
          description: The lowest and highest short rate that is answered without a further solve.
          maxItems: 2
          minItems: 2
        error_estimate:
          type: number
          format: double
          description: The estimate of the price error, in the currency of the strike.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
        t:
          type: array
          items:
            type: number
            format: double
          description: The grid's times, in years.
        r:
          type:
          - array
          - 'null'
          items:
            type: number
            format: double
          description: The grid's short rates.
        x:
          type:
          - array
          - 'null'
          items:
            type: number
            format: double
          description: The grid's stock prices, where they were asked for in place of rates.
        boundary:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
          description: |-
            `boundary[i][j] = b(t[i], r[j])`. Where exercise is never optimal, a put's is 0 and a
            call's is null.
        critical_rate:
          type:
          - array
          - 'null'
          items:
            type: array
            items:
              type:
              - number
              - 'null'
              format: double
          description: '`critical_rate[i][j] = c(t[i], x[j])`. Null where no rate within the band triggers exercise.'
    CalibratedPillar:
      type: object
      description: A continuously compounded zero rate, and its time in years.
      required:
      - time
      - zero_rate
      properties:
        time:
          type: number
          format: double
        zero_rate:
          type: number
          format: double
    Calibration:
      type: object
      description: The market's parameters, with their confidence intervals and warnings.
      required:
      - parameters
      - estimates
      - warnings
      properties:
        parameters:
          $ref: '#/components/schemas/MarketParameters'
        estimates:
          $ref: '#/components/schemas/CalibrationEstimates'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
    CalibrationEstimates:
      type: object
      description: |-
        The estimates. `uncorrected_mean_reversion` is the maximum-likelihood one, for
        comparison. `historical_long_run_rate` is given where the curve's took its place.
        `volatility` is the stock's historical one, and is not a parameter.
      properties:
        rate:
          $ref: '#/components/schemas/ParameterEstimate'
        mean_reversion:
          $ref: '#/components/schemas/ParameterEstimate'
        uncorrected_mean_reversion:
          $ref: '#/components/schemas/ParameterEstimate'
        long_run_rate:
          $ref: '#/components/schemas/ParameterEstimate'
        historical_long_run_rate:
          $ref: '#/components/schemas/ParameterEstimate'
        rate_volatility:
          $ref: '#/components/schemas/ParameterEstimate'
        correlation:
          $ref: '#/components/schemas/ParameterEstimate'
        volatility:
          $ref: '#/components/schemas/ParameterEstimate'
        curve_date:
          type: string
          description: The day whose yields gave the curve.
        curve_misfit:
          type: number
          format: double
          description: |-
            The root mean square residual of the zero rates of `vasicek` or `cir` against the
            curve's, to five years, as a decimal.
    CalibrationForm:
      type: object
      properties:
        yields:
          type: string
          format: binary
          description: 'Par yields by date and tenor, as the US Treasury publishes them: CSV or a workbook. It may be repeated.'
        rate_history:
          type: string
          format: binary
          description: 'A short rate by date, for vasicek or cir: CSV or a workbook. It may be repeated.'
        stock_history:
          type: string
          format: binary
          description: 'A stock''s closes by date, for the correlation: CSV or a workbook. It may be repeated.'
        dividend_history:
          type: string
          format: binary
          description: 'A stock''s dividends by ex-date, to project: CSV or a workbook. It may be repeated.'
        model:
          type: string
          description: 'The model to fit: `hull_white` by default if there are `yields`, and otherwise `vasicek`; or `cir`.'
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          examples:
          - ''
        valuation_date:
          type: string
          description: Nothing after this day is used. By default the last date of the yields, or else of the rates.
          examples:
          - ''
        mean_reversion:
          type: number
          description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough.
          examples:
          - ''
          maximum: 50
          minimum: 0
        rate_volatility:
          type: number
          description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough.
          examples:
          - ''
          maximum: 5
          minimum: 0
        years:
          type: number
          description: How far back from the valuation date a calibration looks. 5 by default.
          examples:
          - ''
          maximum: 200
          minimum: 0.05
        rate_unit:
          type: string
          description: The unit of a history's rates or yields, where its file does not show it.
          enum:
          - percent
          - decimal
          examples:
          - ''
        encoding:
          type: string
          description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
          examples:
          - ''
        decimal:
          type: string
          description: A CSV book's decimal mark, where none of its numbers shows it.
          enum:
          - point
          - comma
          examples:
          - ''
        date_order:
          type: string
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          examples:
          - ''
        sheet:
          type: string
          description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
          examples:
          - ''
        column:
          type: string
          description: '`date`, `rate`, `close` or `amount`, and the header of its column, as in `rate=DGS3MO`. It may be repeated.'
          examples:
          - ''
      additionalProperties: false
    CalibrationRequest:
      type: object
      properties:
        yields:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'Par yields by date and tenor, as the US Treasury publishes them: its rows, or the text of its CSV file.'
        rate_history:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'A short rate by date, for vasicek or cir: its rows, or the text of its CSV file.'
        stock_history:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'A stock''s closes by date, for the correlation: its rows, or the text of its CSV file.'
        dividend_history:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'A stock''s dividends by ex-date, to project: its rows, or the text of its CSV file.'
        model:
          type: string
          description: 'The model to fit: `hull_white` by default if there are `yields`, and otherwise `vasicek`; or `cir`.'
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
        valuation_date:
          type: string
          description: Nothing after this day is used. By default the last date of the yields, or else of the rates.
        mean_reversion:
          type: number
          description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough.
          maximum: 50
          minimum: 0
        rate_volatility:
          type: number
          description: For `hull_white`, `rate_volatility` and `mean_reversion` may be given and not estimated. One day's `yields` are then enough.
          maximum: 5
          minimum: 0
        years:
          type: number
          description: How far back from the valuation date a calibration looks. 5 by default.
          maximum: 200
          minimum: 0.05
        rate_unit:
          type: string
          description: The unit of a history's rates or yields, where its file does not show it.
          enum:
          - percent
          - decimal
        encoding:
          type: string
          description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        decimal:
          type: string
          description: A CSV book's decimal mark, where none of its numbers shows it.
          enum:
          - point
          - comma
        date_order:
          type: string
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
        sheet:
          type: string
          description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        column:
          type: string
          description: '`date`, `rate`, `close` or `amount`, and the header of its column, as in `rate=DGS3MO`. It may be repeated.'
      additionalProperties: false
      examples:
      - yields:
        - date: 2027-01-01
          1 Yr: 4.07
          5 Yr: 4.27
        - date: 2027-01-02
          1 Yr: 4.03
          5 Yr: 4.23
        - date: 2027-01-03
          1 Yr: 4.1
          5 Yr: 4.3
        - date: 2027-01-04
          1 Yr: 4.06
          5 Yr: 4.26
        - date: 2027-01-05
          1 Yr: 4.02
          5 Yr: 4.22
        - date: 2027-01-06
          1 Yr: 4.09
          5 Yr: 4.29
        - date: 2027-01-07
          1 Yr: 4.05
          5 Yr: 4.25
        - date: 2027-01-08
          1 Yr: 4.01
          5 Yr: 4.21
        - date: 2027-01-09
          1 Yr: 4.08
          5 Yr: 4.28
        - date: 2027-01-10
          1 Yr: 4.04
          5 Yr: 4.24
        - date: 2027-01-11
          1 Yr: 4.0
          5 Yr: 4.2
        - date: 2027-01-12
          1 Yr: 4.07
          5 Yr: 4.27
        - date: 2027-01-13
          1 Yr: 4.03
          5 Yr: 4.23
        - date: 2027-01-14
          1 Yr: 4.1
          5 Yr: 4.3
        - date: 2027-01-15
          1 Yr: 4.06
          5 Yr: 4.26
        - date: 2027-01-16
          1 Yr: 4.02
          5 Yr: 4.22
        - date: 2027-01-17
          1 Yr: 4.09
          5 Yr: 4.29
        - date: 2027-01-18
          1 Yr: 4.05
          5 Yr: 4.25
        - date: 2027-01-19
          1 Yr: 4.01
          5 Yr: 4.21
        - date: 2027-01-20
          1 Yr: 4.08
          5 Yr: 4.28
        - date: 2027-01-21
          1 Yr: 4.04
          5 Yr: 4.24
    Chain:
      type: object
      description: The volatilities and Greeks of a chain.
      required:
      - spot
      - valuation_date
      - notices
      - rows
      - failed
      properties:
        spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot that was taken. Null if it differs from row to row.
          example: 102.4
        valuation_date:
          type:
          - string
          - 'null'
          description: |-
            The valuation date that was taken, with its time if it has one. Null if it differs from row
            to row, or if none was needed.
          example: 2027-01-15T16:00:00-05:00
        notices:
          type: array
          items:
            type: string
          description: How the chain was read, as in the header `stopline-notices`, but never cut short.
        rows:
          type: array
          items:
            $ref: '#/components/schemas/ChainRow'
          description: One for each contract, in the order given, and a call before its put.
        failed:
          type: integer
          description: How many rows are `invalid`.
          minimum: 0
    ChainBody:
      type: object
      required:
      - rows
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: The type of rows that give none. It is never assumed. In a file of two unnamed sides, the left one's.
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: The strike of rows that give none.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          type:
          - number
          - 'null'
          description: Years to expiry, in place of `expiry`.
          maximum: 50
          minimum: 0
        T:
          type:
          - number
          - 'null'
          description: Another name for `maturity`.
          maximum: 50
          minimum: 0
        expiry:
          type:
          - string
          - 'null'
          description: The expiry of rows that give none, perhaps with a time.
        valuation_date:
          type:
          - string
          - 'null'
          description: When the quotes were taken; a time outside trading hours counts as the last close. It overrides that of a file of one day, and is required if the file has none.
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: The error to aim for. At `standard`, the default, a volatility is within 1e-4 wherever the price says that much of it.
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: It overrules what the file shows. Without either, the options are `american`.
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: It overrules what the file shows. On a `future`, `spot=implied` finds each expiry's own price.
          enum:
          - stock
          - future
          - null
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's first forward rate.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          anyOf:
          - type:
            - number
            - 'null'
            description: The stock's price, or `implied` for that at which the nearest expiries' calls and puts agree. It overrides the file's, and is required if the file has none.
            minimum: 0
          - type: string
            enum:
            - implied
        spot:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `x`.
            minimum: 0
          - type: string
            enum:
            - implied
        format:
          type:
          - string
          - 'null'
          description: '`csv` for a file and `json` for JSON, by default; `svg` draws the smiles.'
          enum:
          - json
          - csv
          - svg
          - null
        greeks:
          type:
          - string
          - 'null'
          description: '`all` adds `rate_vega`, `correlation_delta` and `random_rate_premium`.'
          enum:
          - standard
          - all
          - null
        decisions:
          type:
          - boolean
          - 'null'
          description: '`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.'
        borrow:
          type:
          - string
          - 'null'
          description: '`implied` finds each expiry''s `dividend_yield`, at which a chain''s calls and puts near the money agree on the volatility. `given` by default.'
          enum:
          - given
          - implied
          - null
        root:
          type:
          - string
          - 'null'
          description: The stock whose options to take from a file of several, or that of a file which names none.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, or `fit` for the chain's own, which implies the borrow. Every live contract then gets its Greeks and a `fair_price` from it.
        keep:
          type:
          - string
          - 'null'
          description: The headers of a chain's own columns to carry into the result, with commas between them.
        rate_unit:
          type:
          - string
          - 'null'
          description: The unit of `yields`, where their file does not show it.
          enum:
          - percent
          - decimal
          - null
        encoding:
          type:
          - string
          - 'null'
          description: A CSV file's code page, such as `windows-1252`. By default it is inferred from the text.
        decimal:
          type:
          - string
          - 'null'
          description: A CSV file's decimal mark, where none of its numbers shows it.
          enum:
          - point
          - comma
          - null
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
        sheet:
          type:
          - string
          - 'null'
          description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        column:
          type:
          - string
          - 'null'
          description: What a column holds and its header, as in `price=LTP` or `put_bid=PB`; `last=` says that there is none. It may be repeated.
        bom:
          type:
          - string
          - 'null'
          description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
          enum:
          - 'false'
          - 'true'
          - null
        yields:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'Par yields by date and tenor, which give each day its hull_white curve: its rows, or the text of its CSV file.'
        dividend_history:
          oneOf:
          - type: array
            items:
              $ref: '#/components/schemas/HistoryRow'
          - type: string
          description: 'Dividends by ex-date, and perhaps by ticker, which give each stock its own: its rows, or the text of its CSV file.'
        rows:
          type: array
          items:
            $ref: '#/components/schemas/ChainBodyRow'
          description: The contracts. A bad one is `invalid`, and spoils no other.
          minItems: 1
      additionalProperties: false
      examples:
      - spot: 102.4
        valuation_date: 2027-01-15
        rate: 0.04
        rate_volatility: 0
        rows:
        - symbol: XYZ270319P00100000
          bid: 3.55
          ask: 3.65
    ChainBodyRow:
      type: object
      description: A contract. Its members may have any name that a file's columns may.
      properties:
        symbol:
          type:
          - string
          - 'null'
          description: An OCC symbol gives the type, the expiry and the strike.
        option_type:
          type:
          - string
          - 'null'
          description: '`put` or `call`.'
        expiry:
          type:
          - string
          - 'null'
          description: A date, perhaps with a time.
        strike:
          type:
          - number
          - 'null'
          description: Above 0.
        bid:
          type:
          - number
          - 'null'
          description: 0 or null if there is none.
        ask:
          type:
          - number
          - 'null'
          description: 0 or null if there is none.
        price:
          type:
          - number
          - 'null'
          description: For a contract with no bid and no ask.
        last:
          type:
          - number
          - 'null'
          description: The last trade, for one with no price either.
      additionalProperties: true
    ChainForm:
      type: object
      description: Any field of the query may be a part too.
      required:
      - file
      properties:
        file:
          type: string
          format: binary
          description: The chain, as it was downloaded.
        parameters:
          type: string
          format: binary
          description: A JSON object of fields, or a calibration's answer. The query and the form's other parts override it.
        yields:
          type: string
          format: binary
          description: 'Par yields by date and tenor, which give each day its hull_white curve: CSV or a workbook. It may be repeated.'
        dividend_history:
          type: string
          format: binary
          description: 'Dividends by ex-date, and perhaps by ticker, which give each stock its own: CSV or a workbook. It may be repeated.'
    ChainRow:
      type: object
      description: One contract, with any columns that `keep` names. Whatever it does not have is null.
      required:
      - symbol
      - expiry
      - option_type
      - strike
      - bid
      - ask
      - price
      - status
      - implied_volatility
      - bid_volatility
      - ask_volatility
      - error_estimate
      - dividend_yield
      - delta
      - gamma
      - theta
      - vega
      - rate_delta
      - bond_hedge_ratio
      - early_exercise_premium
      - warnings
      - root
      - valuation_date
      - spot
      - error
      properties:
        symbol:
          type:
          - string
          - 'null'
          description: The symbol, as it was given.
          examples:
          - XYZ270319C00100000
        expiry:
          type:
          - string
          - 'null'
          description: The last day, with its time if it has one.
          examples:
          - 2027-03-19
        option_type:
          type:
          - string
          - 'null'
          description: '`put` or `call`.'
          examples:
          - call
        strike:
          type:
          - number
          - 'null'
          format: double
          description: The strike, in the currency of the prices.
        bid:
          type:
          - number
          - 'null'
          format: double
          description: The bid, as it was given.
        ask:
          type:
          - number
          - 'null'
          format: double
          description: The ask, as it was given.
        price:
          type:
          - number
          - 'null'
          format: double
          description: The mid; or where there is neither a bid nor an ask, the price or the last trade.
        status:
          type: string
          description: '`ok`, or why `price` has no volatility.'
          enum:
          - ok
          - below_minimum
          - above_maximum
          - undetermined
          - no_quote
          - expired
          - adjusted
          - invalid
        implied_volatility:
          type:
          - number
          - 'null'
          format: double
          description: The volatility that gives `price`. The Greeks are at this one, unless there is a `smile`.
        bid_volatility:
          type:
          - number
          - 'null'
          format: double
          description: The volatility that gives the bid.
        ask_volatility:
          type:
          - number
          - 'null'
          format: double
          description: The volatility that gives the ask.
        error_estimate:
          type:
          - number
          - 'null'
          format: double
          description: An estimate of the absolute error in `implied_volatility`.
        dividend_yield:
          type:
          - number
          - 'null'
          format: double
          description: The yield that was given, or with `borrow=implied` the expiry's own.
        delta:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂x`.'
        gamma:
          type:
          - number
          - 'null'
          format: double
          description: '`∂²v/∂x²`.'
        theta:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂t` at a fixed rate and spot, a year.'
        vega:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂σ`, for a change of 1.0.'
        rate_delta:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂r`, for a change of 1.0 in the short rate.'
        bond_hedge_ratio:
          type:
          - number
          - 'null'
          format: double
          description: The zero-coupon bonds to hold, each of face value 1 and maturing with the option.
        early_exercise_premium:
          type:
          - number
          - 'null'
          format: double
          description: What the right to exercise early is worth.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What to know before relying on the row.
        root:
          type:
          - string
          - 'null'
          description: The root of the symbol, or the stock's ticker.
          examples:
          - XYZ
        valuation_date:
          type:
          - string
          - 'null'
          description: When the quotes were taken to be made.
          examples:
          - 2027-01-15
        spot:
          type:
          - number
          - 'null'
          format: double
          description: The stock's price that was taken.
        rate_vega:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂rate_volatility`, for a change of 1.0. Only with `greeks=all`.'
        correlation_delta:
          type:
          - number
          - 'null'
          format: double
          description: '`∂v/∂ρ`, for a change of 1.0. Only with `greeks=all`.'
        random_rate_premium:
          type:
          - number
          - 'null'
          format: double
          description: The price, less that at a `rate_volatility` of 0. Only with `greeks=all`.
        smile_volatility:
          type:
          - number
          - 'null'
          format: double
          description: The smile's volatility, at which the Greeks then are. Only with a `smile`.
        fair_price:
          type:
          - number
          - 'null'
          format: double
          description: The price at that volatility. Only with a `smile`.
        exercise:
          type:
          - boolean
          - 'null'
          description: Whether to exercise now. Only with a `smile`.
        edge:
          type:
          - number
          - 'null'
          format: double
          description: 0 if `fair_price` is within the spread; otherwise the bid less it, where the option is rich, or the ask less it, where it is cheap. Only with a `smile`.
        decision_date:
          type:
          - string
          - 'null'
          description: The next close before the expiry's day at which some spot, from half to twice today's, calls for exercise. Only with `decisions=true`.
          examples:
          - 2027-03-15
        critical_spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot at that close beyond which to exercise. Only with `decisions=true`.
        cost_of_not_exercising:
          type:
          - number
          - 'null'
          format: double
          description: What is lost by waiting until the next trading day's close, where the option is to be exercised now; otherwise 0. Only with `decisions=true`.
        error:
          type:
          - string
          - 'null'
          description: Why the row is `invalid`.
    Estimate:
      type: object
      description: An amount's mean over the paths.
      required:
      - mean
      - standard_deviation
      - confidence_interval
      properties:
        mean:
          type: number
          format: double
        standard_deviation:
          type: number
          format: double
          description: Of one path's amount, not of the mean.
        confidence_interval:
          type: array
          items:
            type: number
            format: double
          description: For the mean, at 95%.
          maxItems: 2
          minItems: 2
    FailedRow:
      type: object
      required:
      - error
      properties:
        label:
          type:
          - string
          - number
          description: The row's own, if it had one.
        error:
          $ref: '#/components/schemas/Problem'
    FieldError:
      type: object
      description: One bad field.
      required:
      - field
      - code
      - message
      properties:
        field:
          type: string
          description: The field's canonical name, with a path into a list where there is one.
          example: r
        code:
          type: string
          enum:
          - required
          - unknown
          - repeated
          - conflict
          - unused
          - out_of_range
          - unsupported
          - no_volatility
          - in_file
          - invalid
        message:
          type: string
          description: What was given, and what is accepted.
          example: got 4.78, but it must be from -0.5 to 1
    FileBytes:
      type: string
      format: binary
      description: A file of any kind.
    FileDescription:
      type: object
      description: What a file is.
      required:
      - kind
      - sheets
      properties:
        kind:
          oneOf:
          - $ref: '#/components/schemas/FileKind'
            description: The kind that the file's headers show, or `null` if they show none.
          - type: 'null'
        sheets:
          type: array
          items:
            type: string
          description: The names of a workbook's visible sheets, in order. Any other file has none.
    FileKind:
      type: string
      description: A kind of file that the service reads. A history is named as `/calibration` names it.
      enum:
      - book
      - chain
      - parameters
      - yields
      - rate_history
      - stock_history
      - dividend_history
      - portfolio
    HedgeSimulation:
      type: object
      description: How the seller's hedge fared. Amounts are in the currency of the strike.
      required:
      - surface_id
      - t
      - r
      - x
      - paths
      - steps
      - seed
      - price
      - exercised_early
      - closed_out
      - discounted_payoff
      - shares_and_bonds
      - shares_only
      - sample_paths
      - error_estimate
      - warnings
      properties:
        surface_id:
          type: string
          description: The surface that was hedged on.
        t:
          type: number
          format: double
          description: The time of the sale, in years.
        r:
          type: number
          format: double
          description: The short rate then.
        x:
          type: number
          format: double
          description: The stock price then.
        paths:
          type: integer
          minimum: 0
        steps:
          type: integer
          minimum: 0
        seed:
          type: integer
          format: int64
          minimum: 0
        price:
          type: number
          format: double
          description: What the seller was paid.
        exercised_early:
          type: number
          format: double
          description: The fraction of paths exercised before expiry.
        closed_out:
          type: number
          format: double
          description: The fraction on which the rate left −0.5 to 1, and the option was bought back at its value.
        discounted_payoff:
          $ref: '#/components/schemas/Estimate'
          description: What the holder got, discounted along the path. Its mean estimates `price`.
        shares_and_bonds:
          $ref: '#/components/schemas/HedgingError'
          description: The error of the paper's hedge.
        shares_only:
          $ref: '#/components/schemas/HedgingError'
          description: The error without the bonds, on the same paths.
        sample_paths:
          type: array
          items:
            $ref: '#/components/schemas/SamplePath'
          description: The first five paths.
        error_estimate:
          type: number
          format: double
          description: The estimate of the error in `price`.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
    HedgeSimulationRequest:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        volatility:
          type:
          - number
          - 'null'
          description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`.
          maximum: 5
          minimum: 0.001
        sigma:
          type:
          - number
          - 'null'
          description: Another name for `volatility`.
          maximum: 5
          minimum: 0.001
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        volatility_curve:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - volatility
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              volatility:
                type: number
                maximum: 5
                minimum: 0.001
            additionalProperties: false
          description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.'
          maxItems: 100
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        t:
          type:
          - number
          - 'null'
          description: The time in years, from 0 to the maturity. 0 by default.
          maximum: 50
          minimum: 0
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock price, in the currency of the strike. Required.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        root:
          type:
          - string
          - 'null'
          description: The stock's ticker. A `smile` of another stock is refused.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        paths:
          type:
          - integer
          - 'null'
          description: The number of simulated markets. 2,000 by default.
          maximum: 100000
          minimum: 2
        steps:
          type:
          - integer
          - 'null'
          description: How often the seller trades, at equal intervals. 100 by default.
          maximum: 10000
          minimum: 1
        seed:
          type:
          - integer
          - 'null'
          description: The same seed gives the same answer. 0 by default.
          maximum: 9007199254740991
          minimum: 0
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
      additionalProperties: false
      examples:
      - strike: 100.0
        maturity: 1.0
        volatility: 0.4
        correlation: 0.5
        mean_reversion: 0.3
        long_run_rate: 0.05
        rate_volatility: 0.01
        t: 0.0
        r: 0.0478
        x: 82.11
    HedgingError:
      allOf:
      - $ref: '#/components/schemas/Estimate'
      - type: object
        required:
        - quantiles
        - histogram
        properties:
          quantiles:
            type: array
            items:
              type: object
              required:
              - probability
              - value
              properties:
                probability:
                  type: number
                  format: double
                value:
                  type: number
                  format: double
          histogram:
            type: object
            description: Both hedges share their edges. The first and last bin also hold the few paths beyond them.
            required:
            - edges
            - counts
            properties:
              edges:
                type: array
                items:
                  type: number
                  format: double
              counts:
                type: array
                items:
                  type: integer
                  minimum: 0
      description: The portfolio less what the option pays, discounted to the start.
    HistoryRow:
      type: object
      description: 'Its members are named as a file''s columns: `date`, and `rate`, `close`, `amount`, or a yield under each tenor. Rates of 1 or less need `rate_unit`.'
      additionalProperties:
        type:
        - number
        - string
        - 'null'
      examples:
      - date: 2027-01-15
        6 Mo: 4.31
        2 Yr: 4.05
    ImpliedVolatilities:
      anyOf:
      - $ref: '#/components/schemas/ImpliedVolatility'
      - $ref: '#/components/schemas/ImpliedVolatilityBook'
    ImpliedVolatility:
      type: object
      description: The volatility that reproduces a price.
      required:
      - surface_id
      - t
      - r
      - x
      - implied_volatility
      - solves
      - error_estimate
      - warnings
      properties:
        surface_id:
          type: string
          description: The surface that was priced. After a search it has the volatility that was found, for `/price` to give its Greeks.
        t:
          type: number
          format: double
          description: The time, in years.
          examples:
          - 0.0
        r:
          type: number
          format: double
          description: The short rate, a decimal a year.
          examples:
          - 0.0478
        x:
          type: number
          format: double
          description: The stock price.
          examples:
          - 82.11
        implied_volatility:
          type: number
          format: double
          description: A decimal a year. Where two fit, this is the larger, and a warning says so.
          examples:
          - 0.4
        solves:
          type: integer
          description: How many surfaces were solved on the way.
          minimum: 0
        error_estimate:
          type: number
          format: double
          description: 'The estimate of the error in `implied_volatility`: the price''s own, over vega.'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What to know before relying on the answer.
    ImpliedVolatilityBook:
      type: object
      required:
      - rows
      - failed
      properties:
        rows:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/ImpliedVolatilityRow'
            - $ref: '#/components/schemas/FailedRow'
        failed:
          type: integer
          description: How many rows have an error.
        notices:
          type: array
          items:
            type: string
          description: How the book was read. Absent if there is nothing to say.
    ImpliedVolatilityRequest:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        t:
          type:
          - number
          - 'null'
          description: The time in years, from 0 to the maturity. 0 by default.
          maximum: 50
          minimum: 0
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock price, in the currency of the strike. Required.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        price:
          type:
          - number
          - 'null'
          description: The option's price in the market, whose volatility is wanted. Required.
          minimum: 0
        root:
          type:
          - string
          - 'null'
          description: The stock's ticker. A `smile` of another stock is refused.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
        rows:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/ImpliedVolatilityRequestRow'
          description: Each overrides the fields beside this one. A bad row is answered with an error of its own.
          maxItems: 200000
      additionalProperties: false
      examples:
      - strike: 100.0
        maturity: 1.0
        correlation: 0.5
        mean_reversion: 0.3
        long_run_rate: 0.05
        rate_volatility: 0.01
        t: 0.0
        r: 0.0478
        x: 82.11
        price: 22.6687
    ImpliedVolatilityRequestRow:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        t:
          type:
          - number
          - 'null'
          description: The time in years, from 0 to the maturity. 0 by default.
          maximum: 50
          minimum: 0
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock price, in the currency of the strike. Required.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        price:
          type:
          - number
          - 'null'
          description: The option's price in the market, whose volatility is wanted. Required.
          minimum: 0
        label:
          type:
          - string
          - number
          - 'null'
          description: Echoed in the row's answer.
      additionalProperties: false
    ImpliedVolatilityRow:
      allOf:
      - $ref: '#/components/schemas/ImpliedVolatility'
      - type: object
        properties:
          label:
            type:
            - string
            - number
            description: The row's own, if it had one.
    KeyRate:
      type: object
      description: The portfolio's exposure to one zero rate.
      required:
      - time
      - dv01
      - hedge_face_value
      properties:
        time:
          type: number
          format: double
          description: The pillar, in years. For the short rate, it is the longest option's maturity.
        dv01:
          type: number
          format: double
          description: The change in value as that rate alone rises by 0.0001.
        hedge_face_value:
          type: number
          format: double
          description: The face value to buy, or if negative to sell, of the zero-coupon bond of this `time` that cancels it.
    MarketParameters:
      type: object
      description: The fields to post to `/price` or `/chain`, with a contract. The model's unused ones are absent.
      required:
      - valuation_date
      properties:
        model:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
        valuation_date:
          type: string
          description: The day of time 0.
          example: 2027-01-15
        rate:
          type: number
          format: double
          description: Today's short rate, for `vasicek` and `cir`.
        mean_reversion:
          type: number
          format: double
        long_run_rate:
          type: number
          format: double
        rate_volatility:
          type: number
          format: double
        correlation:
          type: number
          format: double
          description: The correlation, which is 0, with a warning, if there was no `stock_history`.
        curve:
          type: array
          items:
            $ref: '#/components/schemas/CalibratedPillar'
          description: The zero curve, for `hull_white`.
        dividends:
          type: array
          items:
            $ref: '#/components/schemas/ProjectedDividend'
          description: The dividends, projected for three years.
    ParameterEstimate:
      type: object
      description: |-
        An estimate with its 95% confidence interval, and the data behind it. `measure` says whether it
        holds under the real-world measure, the pricing measure, or both.
      required:
      - value
      - low
      - high
      - measure
      - method
      - input
      - first_date
      - last_date
      - observations
      properties:
        value:
          type: number
          format: double
        low:
          type: number
          format: double
        high:
          type: number
          format: double
        measure:
          type: string
          enum:
          - real_world
          - pricing
          - both
        method:
          type: string
          description: The method, for a person to read. Its wording may change.
        input:
          type: string
          description: The input that the estimate comes from, such as `yields`.
        first_date:
          type: string
        last_date:
          type: string
        observations:
          type: integer
          description: The number of dates that were used.
          minimum: 0
    Parameters:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        volatility:
          type:
          - number
          - 'null'
          description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`.
          maximum: 5
          minimum: 0.001
        sigma:
          type:
          - number
          - 'null'
          description: Another name for `volatility`.
          maximum: 5
          minimum: 0.001
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        volatility_curve:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - volatility
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              volatility:
                type: number
                maximum: 5
                minimum: 0.001
            additionalProperties: false
          description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.'
          maxItems: 100
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        root:
          type:
          - string
          - 'null'
          description: The stock's ticker. A `smile` of another stock is refused.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
      additionalProperties: false
      examples:
      - strike: 100.0
        maturity: 1.0
        volatility: 0.4
        correlation: 0.5
        mean_reversion: 0.3
        long_run_rate: 0.05
        rate_volatility: 0.01
    Position:
      type: object
      description: One position. Whatever it does not have is null.
      required:
      - symbol
      - root
      - quantity
      - multiplier
      - mark
      - status
      - volatility
      - price
      - value
      - delta
      - gamma
      - theta
      - vega
      - cash_delta
      - cash_gamma
      - theta_per_day
      - vega_per_point
      - dv01
      - error_estimate
      - exercise
      - decision_date
      - critical_spot
      - cost_of_not_exercising
      - warnings
      - error
      properties:
        symbol:
          type: string
          description: A US option has its standard symbol, whatever the file calls it.
          examples:
          - XYZ270319C00100000
        root:
          type:
          - string
          - 'null'
          description: The ticker of its stock.
          examples:
          - XYZ
        quantity:
          type:
          - number
          - 'null'
          format: double
          description: The contracts or the shares, negative if it is short.
        multiplier:
          type:
          - number
          - 'null'
          format: double
          description: The shares that one of them delivers.
        mark:
          type:
          - number
          - 'null'
          format: double
          description: The file's own price for it.
        status:
          type: string
          description: '`ok`, or why it is left out of the totals.'
          enum:
          - ok
          - unsupported
          - adjusted
          - no_market
          - no_volatility
          - invalid
        volatility:
          type:
          - number
          - 'null'
          format: double
          description: Its own, or else the smile's, or else the one that its mark implies.
        price:
          type:
          - number
          - 'null'
          format: double
          description: Its price for one share.
        value:
          type:
          - number
          - 'null'
          format: double
          description: The price, times the quantity and the multiplier.
        delta:
          type:
          - number
          - 'null'
          format: double
          description: In shares.
        gamma:
          type:
          - number
          - 'null'
          format: double
          description: The change in `delta` as the spot rises by 1.
        theta:
          type:
          - number
          - 'null'
          format: double
          description: The change in value a year.
        vega:
          type:
          - number
          - 'null'
          format: double
          description: The change in value as the volatility rises by 1.0.
        cash_delta:
          type:
          - number
          - 'null'
          format: double
          description: '`delta` times the spot.'
        cash_gamma:
          type:
          - number
          - 'null'
          format: double
          description: What `gamma` adds to that as the spot rises by 1%.
        theta_per_day:
          type:
          - number
          - 'null'
          format: double
          description: '`theta` for a calendar day.'
        vega_per_point:
          type:
          - number
          - 'null'
          format: double
          description: '`vega` for 0.01 of volatility.'
        dv01:
          type:
          - number
          - 'null'
          format: double
          description: The change in value as every zero rate rises by 0.0001.
        error_estimate:
          type:
          - number
          - 'null'
          format: double
          description: The estimate of the error in `value`.
        exercise:
          type:
          - boolean
          - 'null'
          description: Whether its holder should exercise now.
        decision_date:
          type:
          - string
          - 'null'
          description: The next close at which exercise can pay.
        critical_spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot at that close beyond which to exercise.
        cost_of_not_exercising:
          type:
          - number
          - 'null'
          format: double
          description: What its holder loses on each share by not exercising now.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What to know before relying on the row.
        error:
          type:
          - string
          - 'null'
          description: Why it is left out.
    PriceRequest:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        volatility:
          type:
          - number
          - 'null'
          description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`.
          maximum: 5
          minimum: 0.001
        sigma:
          type:
          - number
          - 'null'
          description: Another name for `volatility`.
          maximum: 5
          minimum: 0.001
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        volatility_curve:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - volatility
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              volatility:
                type: number
                maximum: 5
                minimum: 0.001
            additionalProperties: false
          description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.'
          maxItems: 100
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        t:
          type:
          - number
          - 'null'
          description: The time in years, from 0 to the maturity. 0 by default.
          maximum: 50
          minimum: 0
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock price, in the currency of the strike. Required.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        greeks:
          type:
          - string
          - 'null'
          description: '`all` adds `vega`, `rate_vega` and `correlation_delta`, at the cost of six more solves.'
          enum:
          - standard
          - all
          - null
        decisions:
          type:
          - boolean
          - 'null'
          description: '`true` adds `decision_date`, `critical_spot` and `cost_of_not_exercising`. It needs `valuation_date`, under `vasicek` or `hull_white`.'
        root:
          type:
          - string
          - 'null'
          description: The stock's ticker. A `smile` of another stock is refused.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
        rows:
          type:
          - array
          - 'null'
          items:
            $ref: '#/components/schemas/PriceRequestRow'
          description: Each overrides the fields beside this one. A bad row is answered with an error of its own.
          maxItems: 200000
      additionalProperties: false
      examples:
      - strike: 100.0
        maturity: 1.0
        volatility: 0.4
        correlation: 0.5
        mean_reversion: 0.3
        long_run_rate: 0.05
        rate_volatility: 0.01
        t: 0.0
        r: 0.0478
        x: 82.11
    PriceRequestRow:
      type: object
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        option_type:
          type:
          - string
          - 'null'
          description: '`put` by default.'
          enum:
          - put
          - call
          - null
        strike:
          type:
          - number
          - 'null'
          description: Above 0, in any currency. Required.
          exclusiveMinimum: 0
        K:
          type:
          - number
          - 'null'
          description: Another name for `strike`.
          exclusiveMinimum: 0
        maturity:
          anyOf:
          - type:
            - number
            - 'null'
            description: Years from time 0 to expiry, or `perpetual` for the put that never expires. Required, unless `expiry` and `valuation_date` give it.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        T:
          anyOf:
          - type:
            - number
            - 'null'
            description: Another name for `maturity`.
            maximum: 50
            minimum: 0
          - type: string
            enum:
            - perpetual
        expiry:
          type:
          - string
          - 'null'
          description: The last day of the option, perhaps with a time, as in `2027-06-18T16:00-04:00`. With `valuation_date` it replaces `maturity` (Actual/365 Fixed).
        valuation_date:
          type:
          - string
          - 'null'
          description: 'The day of time 0, perhaps with a time; beside a time, a bare date means 16:00. Required with `expiry` or an ex-date: today''s date is never assumed.'
        volatility:
          type:
          - number
          - 'null'
          description: The stock's volatility, a decimal a year. Required, unless there is a `volatility_curve`.
          maximum: 5
          minimum: 0.001
        sigma:
          type:
          - number
          - 'null'
          description: Another name for `volatility`.
          maximum: 5
          minimum: 0.001
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        volatility_curve:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - volatility
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              volatility:
                type: number
                maximum: 5
                minimum: 0.001
            additionalProperties: false
          description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.'
          maxItems: 100
        surface_id:
          type:
          - string
          - 'null'
          description: The id from an earlier answer, in place of the parameters. It never expires.
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        t:
          type:
          - number
          - 'null'
          description: The time in years, from 0 to the maturity. 0 by default.
          maximum: 50
          minimum: 0
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock price, in the currency of the strike. Required.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        label:
          type:
          - string
          - number
          - 'null'
          description: Echoed in the row's answer.
      additionalProperties: false
    Prices:
      anyOf:
      - $ref: '#/components/schemas/Quote'
      - $ref: '#/components/schemas/QuoteBook'
    Problem:
      type: object
      description: Why there is no answer, as RFC 9457 problem details.
      required:
      - status
      - title
      - detail
      - errors
      properties:
        status:
          type: integer
          format: int32
          description: The HTTP status.
          example: 422
          minimum: 0
        title:
          type: string
          description: The status in words.
          example: Unprocessable Entity
        detail:
          type: string
          description: The cause, and what to do about it.
          example: 'r: got 4.78, but it must be from -0.5 to 1'
        errors:
          type: array
          items:
            $ref: '#/components/schemas/FieldError'
          description: Every bad field. Empty where no one field is at fault.
    ProjectedDividend:
      type: object
      description: An amount, and its ex-date.
      required:
      - date
      - amount
      properties:
        date:
          type: string
          example: 2027-04-01
        amount:
          type: number
          format: double
    Quote:
      type: object
      description: The value `v(t, r, x)` of one option, its Greeks and the seller's hedge. Amounts are in the currency of the strike.
      required:
      - surface_id
      - t
      - r
      - x
      - price
      - european_price
      - early_exercise_premium
      - exercise
      - boundary
      - critical_rate
      - delta
      - gamma
      - theta
      - rate_delta
      - bond_hedge_ratio
      - bond_price
      - cash
      - consumption_rate
      - error_estimate
      - warnings
      properties:
        surface_id:
          type: string
          description: The surface that was priced. After a search it has the volatility that was found, for `/price` to give its Greeks.
        t:
          type: number
          format: double
          description: The time, in years.
          examples:
          - 0.0
        r:
          type: number
          format: double
          description: The short rate, a decimal a year.
          examples:
          - 0.0478
        x:
          type: number
          format: double
          description: The stock price.
          examples:
          - 82.11
        price:
          type: number
          format: double
          description: The option's value, which is never below the European price, nor the payoff if it may be exercised now.
          examples:
          - 22.6687
        european_price:
          type: number
          format: double
          description: The price without early exercise.
        early_exercise_premium:
          type: number
          format: double
          description: '`price − european_price`.'
        exercise:
          type: boolean
          description: Whether to exercise now.
          examples:
          - false
        boundary:
          type:
          - number
          - 'null'
          format: double
          description: '`b(t, r)`: a put is exercised at or below this spot, and a call at or above it. Where exercise is never optimal, a put''s is 0 and a call''s is null. The point engine gives null.'
          examples:
          - 58.52
        critical_rate:
          type:
          - number
          - 'null'
          format: double
          description: '`c(t, x)`: a put is exercised at or above this short rate. It is null for a call, and where no rate within the band triggers exercise. The point engine gives null.'
        delta:
          type: number
          format: double
          description: '`∂v/∂x`, and so the shares to hold.'
          examples:
          - -0.6127
        gamma:
          type: number
          format: double
          description: '`∂²v/∂x²`.'
        theta:
          type: number
          format: double
          description: '`∂v/∂t` at a fixed rate and spot, a year.'
        rate_delta:
          type: number
          format: double
          description: '`∂v/∂r`, for a change of 1.0 in the short rate.'
          examples:
          - -36.912
        bond_hedge_ratio:
          type: number
          format: double
          description: The zero-coupon bonds to hold, each of face value 1 and maturing with the option, or for a perpetual put in ten years.
          examples:
          - 44.83
        bond_price:
          type: number
          format: double
          description: The price of one such bond.
        cash:
          type: number
          format: double
          description: '`price − delta·x − bond_hedge_ratio·bond_price`, held in the money account. Futures cost nothing, so for them it has no `delta·x`.'
        consumption_rate:
          type: number
          format: double
          description: What the hedge throws off a year inside the exercise region, and 0 outside it.
        vega:
          type: number
          format: double
          description: '`∂v/∂σ`, for a change of 1.0. Only with `greeks=all`.'
        rate_vega:
          type: number
          format: double
          description: '`∂v/∂rate_volatility`, for a change of 1.0; for a table, in every row''s diffusion. Only with `greeks=all`.'
        correlation_delta:
          type: number
          format: double
          description: '`∂v/∂ρ`, for a change of 1.0. Only with `greeks=all`.'
        error_estimate:
          type: number
          format: double
          description: The estimate of the error in `price`.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
          description: What to know before relying on the answer.
        volatility:
          type: number
          format: double
          description: The volatility that was taken. Only with a `smile`.
        dividend_yield:
          type: number
          format: double
          description: The yield that was taken. Only with a `smile`.
        decision_date:
          type:
          - string
          - 'null'
          description: The next close before the expiry's day at which some spot, from half to twice today's, calls for exercise. Only with `decisions=true`.
          examples:
          - 2027-03-15
        critical_spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot at that close beyond which to exercise. Only with `decisions=true`.
        cost_of_not_exercising:
          type: number
          format: double
          description: What is lost by waiting until the next trading day's close, where the option is to be exercised now; otherwise 0. Only with `decisions=true`.
    QuoteBook:
      type: object
      required:
      - rows
      - failed
      properties:
        rows:
          type: array
          items:
            anyOf:
            - $ref: '#/components/schemas/QuoteRow'
            - $ref: '#/components/schemas/FailedRow'
        failed:
          type: integer
          description: How many rows have an error.
        notices:
          type: array
          items:
            type: string
          description: How the book was read. Absent if there is nothing to say.
    QuoteRow:
      allOf:
      - $ref: '#/components/schemas/Quote'
      - type: object
        properties:
          label:
            type:
            - string
            - number
            description: The row's own, if it had one.
    Risk:
      type: object
      description: A portfolio's risk, and its hedge.
      required:
      - alerts
      - totals
      - underlyings
      - key_rates
      - scenarios
      - positions
      - notices
      properties:
        alerts:
          type: array
          items:
            $ref: '#/components/schemas/Alert'
          description: Long options to exercise, and short ones that may be assigned, the soonest first.
        totals:
          $ref: '#/components/schemas/Totals'
        underlyings:
          type: array
          items:
            $ref: '#/components/schemas/Underlying'
          description: One for each stock.
        key_rates:
          type: array
          items:
            $ref: '#/components/schemas/KeyRate'
          description: One for each pillar of the curve, or without a curve one for the short rate.
        scenarios:
          type: array
          items:
            $ref: '#/components/schemas/Scenario'
          description: One for each combination of the shifts.
        positions:
          type: array
          items:
            $ref: '#/components/schemas/Position'
          description: In the file's order. Cash is none.
        notices:
          type: array
          items:
            type: string
          description: How the file was read.
    RiskBody:
      type: object
      required:
      - rows
      properties:
        model:
          type:
          - string
          - 'null'
          description: The law of the short rate. `vasicek` by default.
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
          - null
        valuation_date:
          type:
          - string
          - 'null'
          description: The day of the positions. By default it is the file's; today's is never assumed.
        volatility:
          type:
          - number
          - 'null'
          description: That of options whose rows give none. By default it is the smile's, or else the one that the mark implies.
          maximum: 5
          minimum: 0.001
        sigma:
          type:
          - number
          - 'null'
          description: Another name for `volatility`.
          maximum: 5
          minimum: 0.001
        correlation:
          type:
          - number
          - 'null'
          description: Between the stock and the short rate. Required, unless `rate_volatility` is 0.
          maximum: 0.999
          minimum: -0.999
        rho:
          type:
          - number
          - 'null'
          description: Another name for `correlation`.
          maximum: 0.999
          minimum: -0.999
        mean_reversion:
          type:
          - number
          - 'null'
          description: The speed at which the rate reverts, a year. Required, but not for `tabulated`, nor if `rate_volatility` is 0.
          maximum: 50
          minimum: 0
        kappa:
          type:
          - number
          - 'null'
          description: Another name for `mean_reversion`.
          maximum: 50
          minimum: 0
        long_run_rate:
          type:
          - number
          - 'null'
          description: The level that the rate reverts to, a decimal a year. Required with `mean_reversion` for `vasicek`, and for `cir`, where it starts at 0.
          maximum: 1
          minimum: -0.5
        theta:
          type:
          - number
          - 'null'
          description: Another name for `long_run_rate`.
          maximum: 1
          minimum: -0.5
        rate_volatility:
          type:
          - number
          - 'null'
          description: 'The rate''s volatility: up to 0.5, or to 5 for `cir`. Required, but not for `tabulated`. 0 alone is a constant rate.'
          maximum: 5
          minimum: 0
        beta:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`.
          maximum: 5
          minimum: 0
        gamma:
          type:
          - number
          - 'null'
          description: Another name for `rate_volatility`, for `cir` alone.
          maximum: 5
          minimum: 0
        curve:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                maximum: 1000
                minimum: 0
              zero_rate:
                type: number
                maximum: 1
                minimum: -0.5
            additionalProperties: false
          description: Continuously compounded zero rates by time in years, with flat forwards between them. Required for `hull_white`.
          maxItems: 100
        coefficients:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                maximum: 10
                minimum: -10
              drift:
                type: number
                maximum: 1000
                minimum: -1000
              diffusion:
                type: number
                maximum: 20
                minimum: 0
            additionalProperties: false
          description: The rate's drift and diffusion, linear between rows; it reflects at the first and last. Required for `tabulated`.
          maxItems: 64
        dividend_yield:
          type:
          - number
          - 'null'
          description: A continuous yield, a decimal a year. 0 by default. A negative one has no surface, and takes the point engine.
          maximum: 1
          minimum: -0.5
        q:
          type:
          - number
          - 'null'
          description: Another name for `dividend_yield`.
          maximum: 1
          minimum: -0.5
        dividends:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - amount
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              amount:
                type: number
                minimum: 0
            additionalProperties: false
          description: Cash amounts by time in years, or by ex-date, as in `2027-04-01:2.5`. The stock drops just after each time, or after the close of the last trading day before each ex-date. Past ones are ignored.
          maxItems: 1000
        accuracy:
          type:
          - string
          - 'null'
          description: 'The price error to aim for. `standard` by default: 1e-6 of the strike, or 1e-5 from the PDE engine.'
          enum:
          - fast
          - standard
          - high
          - null
        engine:
          type:
          - string
          - 'null'
          description: The numerical method. `auto` by default. `point` prices one point under `vasicek` or `hull_white`, with no surface, and is far quicker where rows share none.
          enum:
          - auto
          - integral
          - pde
          - point
          - null
        exercise_style:
          type:
          - string
          - 'null'
          description: '`american` by default. The others take the point engine.'
          enum:
          - american
          - european
          - bermudan
          - null
        exercise_dates:
          type:
          - array
          - string
          - 'null'
          items:
            anyOf:
            - type: number
              maximum: 1000
              minimum: -1000
            - type: string
          description: A `bermudan` option's dates, or times in years. The expiry is always one, and those outside its life are ignored.
          maxItems: 520
        exercise_from:
          anyOf:
          - type: number
            maximum: 1000
            minimum: -1000
          - type: string
          - type: 'null'
          description: The date, or the time in years, at which an American option vests. It takes the point engine.
        underlying_type:
          type:
          - string
          - 'null'
          description: '`stock` by default. For a `future`, `x` is the futures price, and there is no yield or dividend. It takes the point engine.'
          enum:
          - stock
          - future
          - null
        volatility_curve:
          type:
          - array
          - string
          - 'null'
          items:
            type: object
            description: It has either `time` or `date`.
            required:
            - volatility
            properties:
              time:
                type: number
                maximum: 1000
                minimum: -1000
              date:
                type: string
              volatility:
                type: number
                maximum: 5
                minimum: 0.001
            additionalProperties: false
          description: 'In place of `volatility`: that from time 0 to each time or date. Forward variance is flat between them and after the last. It takes the point engine.'
          maxItems: 100
        calendar:
          type:
          - string
          - 'null'
          description: The trading days. `us` has New York's holidays and hours, and is the default beside a US option symbol; otherwise `weekdays` is.
          enum:
          - us
          - weekdays
          - every_day
          - null
        r:
          type:
          - number
          - 'null'
          description: The short rate, a decimal a year. Required, but `hull_white` defaults to its curve's forward rate at `t`.
          maximum: 1
          minimum: -0.5
        rate:
          type:
          - number
          - 'null'
          description: Another name for `r`.
          maximum: 1
          minimum: -0.5
        x:
          type:
          - number
          - 'null'
          description: The stock's price. By default it is the file's, from a column or from the mark of the shares.
          minimum: 0
        spot:
          type:
          - number
          - 'null'
          description: Another name for `x`.
          minimum: 0
        root:
          type:
          - string
          - 'null'
          description: The stock whose market this is. Without it, the market serves a file of one stock.
        smile:
          anyOf:
          - type: object
          - type: string
          - type: 'null'
          description: A fitted smile, as `/smile` gives it. It gives the `volatility` and the `dividend_yield`, unless they are given.
        multiplier:
          type:
          - number
          - 'null'
          description: The shares that an option delivers, where its row does not say. 100 beside a US option symbol, and otherwise required.
          maximum: 1000000000
          minimum: 1e-6
        spot_shifts:
          type:
          - array
          - string
          - 'null'
          items:
            type: number
            maximum: 1
            minimum: -0.99
          description: 'Relative moves of the spot: -0.08 takes 100 to 92. From -0.15 to 0.15 in steps of 0.03 by default.'
          maxItems: 1000
        volatility_shifts:
          type:
          - array
          - string
          - 'null'
          items:
            type: number
            maximum: 1
            minimum: -1
          description: 'Absolute moves of every volatility: 0.05 takes 0.20 to 0.25. 0 by default.'
          maxItems: 1000
        rate_shifts:
          type:
          - array
          - string
          - 'null'
          items:
            type: number
            maximum: 0.2
            minimum: -0.2
          description: Absolute moves of every zero rate. 0 by default.
          maxItems: 1000
        days_ahead:
          type:
          - array
          - string
          - 'null'
          items:
            type: number
            maximum: 3650
            minimum: 0
          description: The calendar days that pass. 0 by default.
          maxItems: 1000
        format:
          type:
          - string
          - 'null'
          description: '`text` is a report to read, `json` has everything, and `csv` the positions. The command gives `text` by default, and the route `json`.'
          enum:
          - json
          - text
          - csv
          - null
        encoding:
          type:
          - string
          - 'null'
          description: A CSV book's code page, such as `windows-1252`. By default it is inferred from the text.
        decimal:
          type:
          - string
          - 'null'
          description: A CSV book's decimal mark, where none of its numbers shows it.
          enum:
          - point
          - comma
          - null
        date_order:
          type:
          - string
          - 'null'
          description: The order of day, month and year, in dates that do not show it.
          enum:
          - dmy
          - mdy
          - ymd
          - null
        sheet:
          type:
          - string
          - 'null'
          description: A workbook's sheet, by its name or its number from 1. By default, the one whose header fits best.
        column:
          type:
          - string
          - 'null'
          description: What a column holds and its header, as in `quantity=Pos`. It may be repeated.
        bom:
          type:
          - string
          - 'null'
          description: '`true` starts a CSV result with a byte-order mark, without which Excel garbles letters outside ASCII.'
          enum:
          - 'false'
          - 'true'
          - null
        parameters:
          type: array
          items:
            type: object
            additionalProperties: true
          description: A parameter file for each stock, such as a smile's answer. The other members override them.
        rows:
          type: array
          items:
            type: object
            properties:
              symbol:
                type:
                - string
                - 'null'
                description: A stock's ticker, or an option's symbol.
              quantity:
                type:
                - number
                - 'null'
                description: Negative if the position is short.
              volatility:
                type:
                - number
                - 'null'
                description: By default the smile's, or else the one that `mark` implies.
              mark:
                type:
                - number
                - 'null'
                description: Its price in the market, for one share.
            additionalProperties: true
          description: The positions. Their members may have any name that a file's columns may.
          minItems: 1
      additionalProperties: false
      examples:
      - spot: 102.4
        valuation_date: 2027-01-15
        rate: 0.04
        rate_volatility: 0
        rows:
        - symbol: XYZ
          quantity: 200
        - symbol: XYZ270319P00100000
          quantity: 2
          mark: 3.6
    RiskForm:
      type: object
      description: Any field of the query may be a part too.
      required:
      - file
      properties:
        file:
          type: string
          format: binary
          description: The positions, as the broker exported them. `parameters` may be repeated, once for each stock.
        parameters:
          type: string
          format: binary
          description: A JSON object of fields, or a calibration's answer. The query and the form's other parts override it.
    SamplePath:
      type: object
      description: One path, up to exercise or expiry. The arrays have one length, and nothing is discounted.
      required:
      - t
      - r
      - x
      - boundary
      - option_value
      - shares_and_bonds
      - shares_only
      - exercised_early
      properties:
        t:
          type: array
          items:
            type: number
            format: double
        r:
          type: array
          items:
            type: number
            format: double
        x:
          type: array
          items:
            type: number
            format: double
        boundary:
          type: array
          items:
            type:
            - number
            - 'null'
            format: double
          description: Where exercise is never optimal, a put's is 0 and a call's is null.
        option_value:
          type: array
          items:
            type: number
            format: double
          description: What the seller owes.
        shares_and_bonds:
          type: array
          items:
            type: number
            format: double
          description: The value of the paper's portfolio.
        shares_only:
          type: array
          items:
            type: number
            format: double
          description: The value of the portfolio without bonds.
        exercised_early:
          type: boolean
    Scenario:
      type: object
      description: What the portfolio gains from one move, by pricing every position again.
      required:
      - spot_shift
      - volatility_shift
      - rate_shift
      - days_ahead
      - profit
      - error_estimate
      properties:
        spot_shift:
          type: number
          format: double
          description: 'A relative move: −0.08 takes 100 to 92.'
        volatility_shift:
          type: number
          format: double
          description: 'An absolute move: 0.05 takes 0.20 to 0.25.'
        rate_shift:
          type: number
          format: double
          description: An absolute move of every zero rate.
        days_ahead:
          type: number
          format: double
          description: The calendar days that pass.
        profit:
          type: number
          format: double
          description: The value after it, with the dividends that the shares were paid, less the value now.
        error_estimate:
          type: number
          format: double
          description: The estimate of the error in `profit`.
    Smile:
      type: object
      description: A smile that is free of arbitrage, with its market. Any route takes the whole of it as a parameter file.
      required:
      - parameters
      - expiries
      - warnings
      properties:
        parameters:
          type: object
          description: The market as it was given, with `root`, `spot`, `valuation_date`, `calendar` and `smile`.
          additionalProperties: {}
          propertyNames:
            type: string
        expiries:
          type: array
          items:
            $ref: '#/components/schemas/SmileExpiry'
          description: Those that were fitted, in order.
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Warning'
    SmileExpiry:
      type: object
      description: One expiry of a smile.
      required:
      - expiry
      - maturity
      - forward
      - dividend_yield
      - atm_volatility
      - risk_reversal
      - butterfly
      - quotes
      - inside
      - stale
      - crossed
      properties:
        expiry:
          type:
          - string
          - 'null'
          description: Its last day. Null if it was given in years.
        maturity:
          type: number
          format: double
          description: The years until then.
        forward:
          type: number
          format: double
        dividend_yield:
          type: number
          format: double
        atm_volatility:
          type: number
          format: double
          description: The volatility at a strike of the forward price.
        risk_reversal:
          type: number
          format: double
          description: The call's volatility less the put's, each at a forward delta of 0.25 in size.
        butterfly:
          type: number
          format: double
          description: The mean of those two, less `atm_volatility`.
        quotes:
          type: integer
          description: How many quotes were fitted.
          minimum: 0
        inside:
          type: integer
          description: How many of them the smile prices within their spreads.
          minimum: 0
        stale:
          type: integer
          description: How many of them are too far off to have a say.
          minimum: 0
        crossed:
          type: integer
          description: How many others were left out, because the bid is above the ask.
          minimum: 0
    SolvedParameters:
      type: object
      description: What was solved, with the defaults filled in. It can be posted again as it stands.
      required:
      - model
      - option_type
      - strike
      - maturity
      - volatility
      - correlation
      - dividend_yield
      - dividends
      - accuracy
      - engine
      properties:
        model:
          type: string
          enum:
          - vasicek
          - cir
          - hull_white
          - tabulated
        option_type:
          type: string
          enum:
          - put
          - call
        strike:
          type: number
          format: double
        maturity:
          anyOf:
          - type: number
          - type: string
            enum:
            - perpetual
        volatility:
          type: number
          format: double
        correlation:
          type: number
          format: double
        mean_reversion:
          type:
          - number
          - 'null'
          format: double
        long_run_rate:
          type:
          - number
          - 'null'
          format: double
        rate_volatility:
          type:
          - number
          - 'null'
          format: double
        curve:
          type: array
          items:
            type: object
            required:
            - time
            - zero_rate
            properties:
              time:
                type: number
                format: double
              zero_rate:
                type: number
                format: double
        coefficients:
          type: array
          items:
            type: object
            required:
            - rate
            - drift
            - diffusion
            properties:
              rate:
                type: number
                format: double
              drift:
                type: number
                format: double
              diffusion:
                type: number
                format: double
        dividend_yield:
          type: number
          format: double
        dividends:
          type: array
          items:
            type: object
            required:
            - time
            - amount
            properties:
              time:
                type: number
                format: double
              amount:
                type: number
                format: double
        accuracy:
          type: string
          enum:
          - fast
          - standard
          - high
        engine:
          type: string
          enum:
          - auto
          - integral
          - pde
          - point
    Status:
      type: object
      required:
      - status
      - version
      properties:
        status:
          type: string
          example: ok
        version:
          type: string
          description: The release that is running.
          example: 0.1.0
    Totals:
      type: object
      description: The sums of some positions' amounts.
      required:
      - value
      - delta
      - gamma
      - theta
      - vega
      - cash_delta
      - cash_gamma
      - theta_per_day
      - vega_per_point
      - dv01
      - left_out
      - error_estimate
      - error_estimates
      properties:
        value:
          type: number
          format: double
          description: The price, times the quantity and the multiplier.
        delta:
          type:
          - number
          - 'null'
          format: double
          description: In shares. Null for several stocks, whose shares do not add up.
        gamma:
          type:
          - number
          - 'null'
          format: double
          description: The change in `delta` as the spot rises by 1. Null for several stocks.
        theta:
          type: number
          format: double
          description: The change in value a year.
        vega:
          type: number
          format: double
          description: The change in value as the volatility rises by 1.0.
        cash_delta:
          type: number
          format: double
          description: '`delta` times the spot.'
        cash_gamma:
          type: number
          format: double
          description: What `gamma` adds to `cash_delta` as the spot rises by 1%.
        theta_per_day:
          type: number
          format: double
          description: '`theta` for a calendar day.'
        vega_per_point:
          type: number
          format: double
          description: '`vega` for 0.01 of volatility.'
        dv01:
          type: number
          format: double
          description: The change in value as every zero rate rises by 0.0001; without a curve, as the short rate does.
        left_out:
          type: integer
          description: The positions that could not be valued, and are in none of the sums.
          minimum: 0
        error_estimate:
          type: number
          format: double
          description: The estimate of the error in `value`.
        error_estimates:
          $ref: '#/components/schemas/Amounts'
          description: The same for each amount. A Greek's is the sum of what is promised to each position's.
    Underlying:
      type: object
      description: The positions in one stock and its options.
      required:
      - value
      - delta
      - gamma
      - theta
      - vega
      - cash_delta
      - cash_gamma
      - theta_per_day
      - vega_per_point
      - dv01
      - left_out
      - error_estimate
      - error_estimates
      - root
      - spot
      - hedge_shares
      properties:
        value:
          type: number
          format: double
          description: The price, times the quantity and the multiplier.
        delta:
          type:
          - number
          - 'null'
          format: double
          description: In shares. Null for several stocks, whose shares do not add up.
        gamma:
          type:
          - number
          - 'null'
          format: double
          description: The change in `delta` as the spot rises by 1. Null for several stocks.
        theta:
          type: number
          format: double
          description: The change in value a year.
        vega:
          type: number
          format: double
          description: The change in value as the volatility rises by 1.0.
        cash_delta:
          type: number
          format: double
          description: '`delta` times the spot.'
        cash_gamma:
          type: number
          format: double
          description: What `gamma` adds to `cash_delta` as the spot rises by 1%.
        theta_per_day:
          type: number
          format: double
          description: '`theta` for a calendar day.'
        vega_per_point:
          type: number
          format: double
          description: '`vega` for 0.01 of volatility.'
        dv01:
          type: number
          format: double
          description: The change in value as every zero rate rises by 0.0001; without a curve, as the short rate does.
        left_out:
          type: integer
          description: The positions that could not be valued, and are in none of the sums.
          minimum: 0
        error_estimate:
          type: number
          format: double
          description: The estimate of the error in `value`.
        error_estimates:
          $ref: '#/components/schemas/Amounts'
          description: The same for each amount. A Greek's is the sum of what is promised to each position's.
        root:
          type:
          - string
          - 'null'
          description: Its ticker. Null if nothing names it.
        spot:
          type:
          - number
          - 'null'
          format: double
          description: The spot that was taken. Null if no position was valued.
        hedge_shares:
          type: number
          format: double
          description: The shares to buy, or if negative to sell, for a delta of 0.
    Warning:
      type: object
      description: Something to know before relying on an answer, which stands within its error estimate.
      required:
      - code
      - fields
      - message
      properties:
        code:
          type: string
          enum:
          - tolerance_not_met
          - feller_violated
          - multiple_volatilities
          - last_trade_used
          - borrow_not_implied
          - projected_dividends
          - special_dividend
          - reversion_may_be_zero
          - real_world_level
          - held_to_limit
          - poor_fit
          - not_estimated
          - unused_input
          - gap_in_history
          - stale_history
          - possible_split
          - spot_disagrees
          - exercise_value_within_spread
          - extrapolated
          - few_quotes
          - stale_quotes
          - volatility_assumed
        fields:
          type: array
          items:
            type: string
          description: The names of the fields that it is about, such as the Greeks that may miss their tolerance.
        message:
          type: string
          description: The cause, for a person to read. Its wording may change.
  responses:
    Fault:
      description: A fault of the service.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    ForeignPage:
      description: A page of an origin that is not allowed sent this.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Invalid:
      description: A field is at fault, or the set is past the work limit.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Late:
      description: The deadline passed.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NoKey:
      description: The service has keys, and the request gave none of them.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Overloaded:
      description: Overloaded. Try again after `Retry-After` seconds.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    SlowBody:
      description: The body came too slowly.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    TooLarge:
      description: The request is too large.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unnamed:
      description: No surface is named, and there is none to assume.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unreadable:
      description: The body cannot be read.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    key:
      type: http
      scheme: bearer
tags:
- name: pricing
  description: Surfaces, and what they answer.
- name: operations
  description: For load balancers and monitoring.
