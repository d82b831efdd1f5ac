using MovingEdge.Data.Files;
using MovingEdge.Data.Remote;

namespace MovingEdge.Service.Live;

/// <summary>Fetches finished steps from Prometheus into the store: once a step, and now and then while it is down.</summary>
internal sealed class Puller(PrometheusSource source, Scenario scenario, Store store, LiveDemand demand, ILogger log)
{
    // Late samples can still change the last few steps.
    private const int StepsReadAgain = 3;

    private static readonly Duration Pause = Duration.FromSeconds(30);

    private Step? pulledUntil = store.NewestObservation is { } newest
        ? scenario.Timeline.StepAt(Instant.FromUnixTimeMilliseconds(newest))
        : null;
    private Instant notBefore = Instant.MinValue;

    /// <summary>Why the last try failed, until one succeeds.</summary>
    public string? Failure { get; private set; }

    public void Pull(Step until, Instant now, CancellationToken cancellation)
    {
        if (until <= pulledUntil || now < notBefore)
            return;
        var (timeline, findings, sites) = (scenario.Timeline, new Findings(), scenario.Sites);
        try
        {
            var oldest = until - timeline.StepsIn(source.History);
            var history = source.Read(
                timeline,
                [.. sites.Select(site => site.Id)],
                Step.Max(oldest, pulledUntil - StepsReadAgain ?? oldest),
                until,
                findings,
                cancellation
            );
            var observations = history
                .Start.Until(history.End)
                .SelectMany(step =>
                    sites
                        .WithDemand.Where(site => history[step, site] >= 0)
                        .Select(site => new Observation(
                            timeline.StartOf(step).ToUnixTimeMilliseconds(),
                            sites[site].Id,
                            history[step, site]
                        ))
                );
            foreach (var batch in observations.Chunk(50_000))
                demand.Add(batch);
            (pulledUntil, Failure) = (until, null);
        }
        catch (Exception error) when (error is OutsideServiceException or BadInputException)
        {
            (notBefore, Failure) = (now + Pause, error.Message);
            findings.Note(error.Message);
        }
        foreach (var note in findings.Notes)
            Log.SourceWarned(log, note);
    }
}
