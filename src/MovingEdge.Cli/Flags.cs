namespace MovingEdge.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Flags
{
    public static readonly Argument<string> Scenario = new("SCENARIO") { Description = "The scenario file" };
    public static readonly Option<bool> Json = new("--json") { Description = "Print one JSON document and nothing else" };
    public static readonly Option<int?> Units = Of<int?>("--units", "N", "The number of units, in place of the scenario's");
    public static readonly Option<int?> Horizon = Of<int?>("--horizon", "L", "The steps to look ahead, in place of the scenario's");
    public static readonly Option<string?> Demand = Of<string?>("--demand", "FILE", "A demand file or pattern, in place of the scenario's");
    public static readonly Option<int?> Seed = Of<int?>("--seed", "N", "Fixes every random choice");
    public static readonly Option<int?> Epochs = Of<int?>("--epochs", "N", "Passes over the training data");
    public static readonly Option<string?> Model = Of<string?>("--model", "FILE", "A network saved by `train`, in place of training one");
    public static readonly Option<string?> Forecasts = Of<string?>(
        "--forecasts",
        "FILE",
        "Your own forecasts, as a table of quantiles or samples"
    );
    public static readonly Option<string?> At = Of<string?>(
        "--at",
        "TIME",
        "When the step starts, in ISO 8601 (default: the step after the data)"
    );
    public static readonly Option<string?> From = Of<string?>(
        "--from",
        "TIME",
        "The first step to score (default: the start of the test period)"
    );
    public static readonly Option<string?> To = Of<string?>("--to", "TIME", "Where scoring ends, exclusive (default: the end of the data)");
    public static readonly Option<string?> State = Of<string?>(
        "--state",
        "FILE",
        "The fleet's state (default: units at the busiest sites)"
    );
    public static readonly Option<string?> Out = Of<string?>("--out", "DIR", "A folder for the results");
    public static readonly Option<string?> Policy = Completing(
        Of<string?>("--policy", "NAME", $"{string.Join(", ", PolicyCatalog.Names)}, or forecaster+risk+planner"),
        PolicyCatalog.Names
    );
    public static readonly Option<string?> Forecaster = Completing(
        Of<string?>("--forecaster", "NAME", string.Join(", ", PolicyCatalog.ForecasterNames)),
        PolicyCatalog.ForecasterNames
    );

    /// <summary>What every command that reads a scenario takes.</summary>
    public static Symbol[] Reading => [Scenario, Units, Horizon, Demand, Json];

    /// <summary>What every command that may learn takes.</summary>
    public static Symbol[] Learning => [.. Reading, Seed, Epochs, Model, Forecasts];

    public static Option<T> Of<T>(string name, string value, string description, bool isRequired = false) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Required = isRequired,
        };

    private static Option<string?> Completing(Option<string?> option, IEnumerable<string> names)
    {
        option.CompletionSources.Add([.. names]);
        return option;
    }
}
