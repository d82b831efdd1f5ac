using MovingEdge.Neural;

namespace MovingEdge.Cli;

/// <summary>One run of a command: its flags, and the scenario, times and policies that they name.</summary>
internal sealed class Call(ParseResult parsed, Terminal terminal, CacheFolder cache, CancellationToken cancellation)
{
    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public IProgress<WorkDone> Progress { get; } = new ProgressLine(terminal, TimeProvider.System);

    public TrainedModel? Model => field ??= Get(Flags.Model) is { } path ? ModelFile.Read(path) : null;

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    /// <summary>Prints the JSON under <c>--json</c>, and otherwise the text.</summary>
    public void Print(Func<object> json, Action text)
    {
        if (Get(Flags.Json))
            terminal.Out.Write(JsonOutput.Of(json()));
        else
            text();
    }

    /// <summary>Writes a file into the <c>--out</c> folder, if there is one.</summary>
    public void Save(string name, Func<string> content, string? folder = null)
    {
        if ((folder ?? Get(Flags.Out)) is not { } target)
            return;
        AtomicFile.WriteText(Path.Combine(target, name), content());
        terminal.Say("wrote", Path.Combine(target, name));
    }

    public ScenarioFile Load(bool isQuiet = false, bool demandMayWait = false)
    {
        var file = ScenarioFile.Load(
            Get(Flags.Scenario),
            new(Get(Flags.Units), Get(Flags.Horizon), Get(Flags.Demand), Get(Flags.Forecasts))
            {
                Cache = cache,
                Cancellation = cancellation,
                DemandMayWait = demandMayWait,
            }
        );
        terminal.Notes(isQuiet ? [] : file.Notes);
        return file;
    }

    /// <summary>The step that starts at a flag's time.</summary>
    public Step? StepAt(Option<string?> flag, Timeline timeline)
    {
        if (Get(flag) is not { } text)
            return null;
        var instant = TimeText.Instant(text, timeline.Zone, flag.Name);
        return timeline.StepAt(instant) is var step && timeline.StartOf(step) == instant
            ? step
            : throw new BadInputException(
                $"{flag.Name}: no step starts at {timeline.Iso(instant)}. Use {timeline.Iso(step)} or {timeline.Iso(step + 1)}."
            );
    }

    /// <summary>What was known at <c>--at</c>.</summary>
    public DemandHistory Past(ScenarioFile file)
    {
        var (timeline, demand) = (file.Scenario.Timeline, file.Demand);
        var end = demand.DataEnd ?? demand.End;
        var now = StepAt(Flags.At, timeline) ?? end;
        if (now <= demand.Start || now - demand.End > 7 * timeline.StepsPerDay)
        {
            throw new BadInputException(
                $"--at: there is too little history for {timeline.Iso(now)}, as the demand runs from {timeline.Iso(demand.Start)} to {timeline.Iso(demand.End)}. Choose a time within it or up to a week after."
            );
        }
        terminal.Notes(
            now > end ? [$"The demand ends {Wording.Span(timeline.StepLength * (now - end))} before this step."]
            : now == end && end < demand.End
                ? [$"The rows from {timeline.Local(end)} on are empty, so the data ends there. --at names another step."]
            : []
        );
        return demand.Before(now);
    }

    public Backtest Backtest(ScenarioFile file)
    {
        var backtest = new Backtest(file.Scenario, file.Demand)
        {
            From = StepAt(Flags.From, file.Scenario.Timeline),
            Until = StepAt(Flags.To, file.Scenario.Timeline),
            Clock = TimeProvider.System,
            Progress = Progress,
            Cancellation = cancellation,
        };
        var from = backtest.Span().From;
        if (Get(Flags.Out) is { } folder)
            AtomicFile.PrepareFolder(folder);
        return backtest with { Fleet = State(file.Scenario, from) };
    }

    public FleetState? State(Scenario scenario, Step now)
    {
        if (Get(Flags.State) is not { } path)
            return null;
        var (fleet, time) = FleetStateFile.Read(path, scenario);
        return time > scenario.Timeline.StartOf(now)
                ? throw new BadInputException(
                    $"{path}: this is the state at {scenario.Timeline.Iso(time.Value)}, after the step to plan ({scenario.Timeline.Iso(now)}). Wait for newer demand, give --at, or use an earlier state."
                )
            : Get(Flags.Units) is { } units && units != fleet.Units.Length
                ? throw new BadInputException(
                    $"{path}: it names {Wording.Count(fleet.Units.Length, "unit")}, and --units says {units}. Drop --units."
                )
            : fleet;
    }

    /// <summary>The scenario's training settings, with the flags on top.</summary>
    public TrainingSettings Training(TrainingSettings settings) =>
        Get(Flags.Epochs) is < 1 or > 100_000
            ? throw new BadInputException($"--epochs: found {Get(Flags.Epochs)}, expected 1 to 100000.")
            : settings with
            {
                Seed = Get(Flags.Seed) ?? settings.Seed,
                Epochs = Get(Flags.Epochs) ?? settings.Epochs,
            };

    /// <summary>A catalog in which nothing learns from <paramref name="firstDecision"/> or later.</summary>
    public PolicyCatalog Catalog(ScenarioFile file, DemandHistory demand, Step firstDecision, TrainingSettings? training = null)
    {
        var timeline = file.Scenario.Timeline;
        if (Model?.TrainedUntil > timeline.StartOf(firstDecision))
            throw new BadInputException(
                $"{Get(Flags.Model)}: it was trained on demand up to {timeline.Iso(Model.TrainedUntil)}, so it has seen {timeline.Iso(firstDecision)}. Start later, or train on less."
            );
        return new(file.Scenario, demand)
        {
            Training = Training(training ?? file.Training),
            Periods = Periods.Of(file.Scenario, demand).Before(firstDecision),
            Cache = ModelFile.In(cache, warning => terminal.Say("note", warning)),
            Model = Model,
            Table = file.Forecasts,
            CustomRecipe = file.Settings.Policy,
            Clock = TimeProvider.System,
            TimeLimit = file.Settings.TimeLimit?.ToTimeSpan(),
            Progress = Progress,
            Cancellation = cancellation,
        };
    }

    /// <summary>The policies in <c>--policy</c>; or else the scenario's own, the one that fits <c>--model</c>, or the default.</summary>
    public string[] PolicyNames(ScenarioFile file, params string[] besideDefault)
    {
        var usual = file.Settings.Policy is not null
            ? PolicyCatalog.Custom
            : Model?.Kind switch
            {
                LstmTraining.Bayesian => "sp",
                LstmTraining.Plain => "lp",
                _ => PolicyCatalog.Default,
            };
        var names = Names(Flags.Policy) ?? [usual, .. besideDefault];
        CheckModelIsUsed([.. names.Select(name => PolicyCatalog.Recipe(name, file.Settings.Policy).Forecaster)]);
        return names;
    }

    public string PolicyName(ScenarioFile file) => Only(PolicyNames(file), Flags.Policy);

    public string[] ForecasterNames(ScenarioFile file, params string[] besideDefault)
    {
        var names =
            Names(Flags.Forecaster)
            ?? [.. besideDefault.Prepend(Model?.Kind ?? file.Settings.Policy?.Forecaster ?? PolicyCatalog.Default).Distinct()];
        Array.ForEach(names, PolicyCatalog.CheckForecaster);
        CheckModelIsUsed(names);
        return names;
    }

    public string ForecasterName(ScenarioFile file) => Only(ForecasterNames(file), Flags.Forecaster);

    private static string Only(string[] names, Option flag) =>
        names is [var name] ? name : throw new BadInputException($"{flag.Name}: this command takes one name. Run it once for each.");

    private string[]? Names(Option<string?> flag) =>
        Get(flag) is { } list ? [.. list.Split(',', StringSplitOptions.TrimEntries).Distinct()] : null;

    private void CheckModelIsUsed(string[] forecasters)
    {
        if (Model is { } model && !forecasters.Contains(model.Kind))
            throw new BadInputException(
                $"{Get(Flags.Model)}: this is a {model.Kind} model, and nothing asked for uses one. Drop --model, or choose a policy or forecaster that does."
            );
    }
}
