//! What market data says about the parameters: curves from yields, estimates from histories, and
//! dividend schedules. Numbers in and out.
