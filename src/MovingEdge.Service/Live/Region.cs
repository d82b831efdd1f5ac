namespace MovingEdge.Service.Live;

/// <summary>One region's running parts, and their health.</summary>
internal sealed class Region : IDisposable
{
    private readonly Puller? puller;

    public Region(ServiceSetup setup, ILogger log)
    {
        (Setup, Store) = (setup, new(setup.StorePath));
        try
        {
            Demand = new(setup.Scenario, setup.History, Store, setup.Aggregate, setup.Settings.SamplesPerStep ?? 1);
            (Desk, puller) = (
                new(setup, Store, Demand, log),
                setup.Prometheus is { } source ? new(source, setup.Scenario, Store, Demand, log) : null
            );
        }
        catch (Exception error)
        {
            Store.Dispose();
            if (error is Microsoft.Data.Sqlite.SqliteException)
                throw new BadInputException(
                    $"{setup.StorePath}: the store cannot be used ({error.Message.TrimEnd('.')}). Free some space, or restore a backup."
                );
            throw;
        }
    }

    public ServiceSetup Setup { get; }
    public Store Store { get; }
    public LiveDemand Demand { get; }
    public Desk Desk { get; }

    public Timeline Timeline => Setup.Scenario.Timeline;

    /// <summary>All that is wrong now. It is empty when the service is healthy.</summary>
    public string[] Problems =>
        [
            .. new[]
            {
                Desk.Current.Decision.Problem,
                Store.Failure,
                puller?.Failure,
                Timeline.StepAt(Desk.Now) - Desk.Current.Step is > 1 or < 0
                    ? $"The newest plan is for {Timeline.Local(Desk.Current.Step)}, which is not now. Check the clock and the log."
                    : null,
            }.OfType<string>(),
        ];

    /// <summary>How long ago the newest demand that a plan has seen ended.</summary>
    public Duration? DataAge => Desk.Current.Past.DataEnd is { } until ? Desk.Now - Timeline.StartOf(until) : null;

    public void Tick(CancellationToken cancellation = default)
    {
        var now = Timeline.StepAt(Desk.Now);
        puller?.Pull(Desk.HasWaited(now) ? now : now - 1, Desk.Now, cancellation);
        Desk.Tick();
    }

    public void Dispose() => Store.Dispose();
}
