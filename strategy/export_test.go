package strategy

// Names returns every strategy that withStrategies takes.
var Names = strategyNames
