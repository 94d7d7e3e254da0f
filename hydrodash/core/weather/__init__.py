"""The water and energy that reach a model: weighted rain, snow and potential evapotranspiration."""
