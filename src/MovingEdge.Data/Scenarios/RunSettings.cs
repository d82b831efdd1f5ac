using MovingEdge.Data.Documents;
using MovingEdge.Data.Remote;

namespace MovingEdge.Data.Scenarios;

/// <summary>The scenario's <c>[service]</c>.</summary>
/// <param name="IsAutomatic">Whether orders count without a dispatcher's consent.</param>
/// <param name="Retention">How long before the newest observation data is kept.</param>
/// <param name="StaleAfter">How old the newest demand may be before planning stops. Unless set, three steps.</param>
/// <param name="Delay">How long into a step to wait for the last step's demand. Unless set, a tenth of a step.</param>
/// <param name="RequestsPerSecond">The rate limit for each client.</param>
/// <param name="SamplesPerStep">How many observations make up a site's step. Unless set, as many as in the demand files.</param>
internal sealed record ServiceSettings(
    bool IsAutomatic = false,
    Duration? Retention = null,
    Duration? StaleAfter = null,
    Duration? Delay = null,
    int RequestsPerSecond = 2_000,
    int? SamplesPerStep = null
);

/// <summary>What a scenario file says about how to run, as against what the region is.</summary>
internal sealed record RunSettings
{
    public TrainingSettings Training { get; init; } = new();
    public PolicyRecipe? Policy { get; init; }
    public Duration? TimeLimit { get; init; }
    public Aggregate Aggregate { get; init; }
    public double DailyCost { get; init; }
    public PrometheusSource? Prometheus { get; init; }
    public ServiceSettings Service { get; init; } = new();

    public static TrainingSettings ReadTraining(Section root)
    {
        var (section, usual) = (root.Table("training"), new TrainingSettings());
        var training = new TrainingSettings
        {
            Seed = section.Whole("seed") ?? usual.Seed,
            Epochs = section.Whole("epochs") ?? usual.Epochs,
            LearningRate = section.Number("learning_rate") ?? usual.LearningRate,
            Hidden = section.Whole("hidden") ?? usual.Hidden,
            BatchSize = section.Whole("batch_size") ?? usual.BatchSize,
            PriorStd = section.Number("prior_std") ?? usual.PriorStd,
            KlWeight = section.Number("kl_weight") ?? usual.KlWeight,
            Samples = section.Whole("samples") ?? usual.Samples,
        };
        foreach (var (key, text) in training.Problems())
            root.Problem(key, text);
        return training;
    }

    /// <summary>The policy that the section describes, if it changes any part of the default one.</summary>
    public static PolicyRecipe? ReadPolicy(Section section, bool hasTable)
    {
        var usual = PolicyCatalog.Recipe(PolicyCatalog.Default, null);
        var recipe = new PolicyRecipe(
            section.Text("forecaster") ?? (hasTable ? "table" : usual.Forecaster),
            section.Text("risk") ?? usual.Risk,
            section.Text("planner") ?? usual.Planner,
            section.Number("discount")
        );
        if (recipe.Discount is <= 0 or > 1)
            section.Problem("discount", $"found {recipe.Discount}, expected a factor above 0 and at most 1.");
        foreach (
            var (key, part) in new[]
            {
                ("forecaster", usual with { Forecaster = recipe.Forecaster }),
                ("risk", usual with { Risk = recipe.Risk }),
                ("planner", usual with { Planner = recipe.Planner }),
            }
        )
        {
            try
            {
                PolicyCatalog.Checked(part);
            }
            catch (BadInputException error)
            {
                section.Problem(key, error.Message);
            }
        }
        return recipe == usual ? null : recipe;
    }

    public static ServiceSettings ReadService(Section section)
    {
        var service = new ServiceSettings(
            section.Choice("mode", ("advise", false), ("automatic", true)) ?? false,
            section.Span("retention"),
            section.Span("stale_after"),
            section.Span("delay"),
            section.Whole("requests_per_second") ?? new ServiceSettings().RequestsPerSecond,
            section.Whole("samples_per_step")
        );
        if (service.SamplesPerStep < 1)
            section.Problem("samples_per_step", "expected 1 or more.");
        if (service.Retention < Duration.FromDays(1) || service.Retention > Limits.History)
            section.Problem("retention", "expected from \"1d\" to ten years. Forecasts use the last 43 days.");
        if (service.RequestsPerSecond < 1)
            section.Problem("requests_per_second", "expected 1 or more.");
        return service;
    }

    public static PrometheusSource? ReadPrometheus(Section section) =>
        section.IsEmpty
            ? null
            : new(
                ReadClient(section, "Prometheus", "http://localhost:9090"),
                section.Requires(("query", "\"sum by (site) (rate(requests_total[10m]))\"")).Text("query") ?? "",
                section.Text("site_label") ?? "site",
                section.Span("history") ?? Duration.FromDays(43)
            );

    public static OsrmSource? ReadOsrm(Section section) =>
        section.IsEmpty ? null : new(ReadClient(section, "OSRM", "http://localhost:5000"), section.Text("profile") ?? "driving");

    private static JsonClient ReadClient(Section section, string name, string example)
    {
        var url = section
            .Requires(("url", $"\"{example}\""))
            .Parsed(
                "url",
                "an http or https address",
                text => Uri.TryCreate(text, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https" ? parsed : null
            );
        var (variable, timeout) = (section.Text("token_env"), section.Span("timeout") ?? Duration.FromSeconds(20));
        var token = variable is null ? null : Environment.GetEnvironmentVariable(variable)?.Trim();
        if (variable is not null && string.IsNullOrEmpty(token))
            section.Problem("token_env", $"the environment variable {Findings.Quote(variable)} is not set. Put the token in it.");
        if (timeout <= Duration.Zero || timeout > Duration.FromHours(1))
            section.Problem("timeout", "expected from \"1s\" to \"1h\".");
        return new(name, url ?? new(example), timeout) { BearerToken = token };
    }
}
