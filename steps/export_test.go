package steps

// Examined returns how many elements the caller's transaction has read.
func Examined(call *ServiceCall) any { return call.env.Graph.Examined() }
