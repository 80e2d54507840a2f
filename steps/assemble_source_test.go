package steps_test

import (
	"testing"

	"github.com/trellis/trellis"
)

func TestAMisspeltOptionIsRefused(t *testing.T) {
	d := openDatabase(t, trellis.Options{})
	for typed, meant := range map[string]string{
		"logidentifier": "logIdentifier", "log_identifier": "logIdentifier", "logIndentifer": "logIdentifier",
		"checkName": "checkNames", "evaluationTimout": "evaluationTimeout", "queryID": "queryId",
	} {
		refusal := `argument: with() has no option "` + typed + `"; did you mean ` + meant + "?"
		d.expect("g.with('"+typed+"', 'a').addV()", refusal)
		d.expect("g.withStrategies(new OptionsStrategy("+typed+": 'a')).addV()", refusal)
	}
	for _, key := range []string{"requestId", "userAgent", "bulkResults", "queryHint", "identifier", "checkTypes", "batchSize"} {
		d.expect("g.with('"+key+"', 1).V().count()", "[0]")
	}
}
