namespace MovingEdge.Neural;

/// <summary>What standardises one site's demand.</summary>
internal sealed record SiteScale(string Site, double Mean, double Std);

/// <summary>A trained network, as it is saved and cached.</summary>
internal sealed record TrainedModel(string Kind, int[] Shape, float[] Parameters)
{
    public Duration StepLength { get; init; }

    /// <summary>It has seen nothing from this instant on.</summary>
    public Instant TrainedUntil { get; init; }

    public IReadOnlyList<SiteScale> Scales { get; init; } = [];

    /// <summary>Its summed absolute error on cases that it did not train on, as a share of the summed answers.</summary>
    public double? HeldOutError { get; init; }
}

/// <summary>Returns the model kept under a key, or trains and keeps it.</summary>
internal delegate TrainedModel ModelCache(string key, Func<TrainedModel> train);
