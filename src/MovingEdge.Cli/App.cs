using MovingEdge.Cli.Commands;
using MovingEdge.Data.Remote;

namespace MovingEdge.Cli;

/// <summary>Parses a command line, runs it, and turns what goes wrong into an exit code.</summary>
internal static class App
{
    private const int Done = 0,
        OurFault = 1,
        BadInput = 2,
        OutsideFailure = 3,
        Interrupted = 130;

    public static int Run(string[] args, Terminal terminal, CacheFolder cache, CancellationToken cancellation)
    {
        Verb[] verbs =
        [
            DemoCommand.Verb,
            InitCommand.Verb,
            CheckCommand.Verb,
            TrainCommand.Verb,
            ForecastCommand.Verb,
            EvaluateCommand.Verb,
            PlanCommand.Verb,
            BacktestCommand.Verb,
            SizeCommand.Verb,
            StudyCommand.Verb,
            ImportCommand.Verb,
            ServeCommand.Verb,
            CompletionCommand.Verb,
        ];
        var root = new RootCommand(
            "Forecasts edge sites' demand, prices the risk of overload, and says which unit should serve, rest or drive where.\n\nStart with: moving-edge demo"
        );
        foreach (var verb in verbs)
            root.Add(verb.ToCommand(parsed => new(parsed, terminal, cache, cancellation)));
        root.SetHelpSummaries(verbs);

        var line = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        try
        {
            return line.Action is System.CommandLine.Invocation.ParseErrorAction
                    ? throw new BadInputException(
                        [
                            .. line.Errors.Select(error => error.Message),
                            $"See `moving-edge {(line.CommandResult.Command == root ? "" : $"{line.CommandResult.Command.Name} ")}--help`.",
                        ]
                    )
                : line.Invoke(
                    new()
                    {
                        Output = terminal.Out,
                        Error = terminal.Error,
                        EnableDefaultExceptionHandler = false,
                    }
                ) == Done
                    ? Done
                : OurFault;
        }
        catch (Exception thrown)
        {
            var error = thrown is AggregateException several ? several.Flatten().InnerExceptions[0] : thrown;
            var (code, lines) = error switch
            {
                BadInputException bad => (BadInput, bad.Problems),
                OutsideServiceException => (OutsideFailure, [error.Message]),
                OperationCanceledException => (Interrupted, ["Stopped. No file is half-written."]),
                _ => (
                    OurFault,
                    ["This is a fault in moving-edge. Please report it, with the lines below.", .. error.ToString().Split('\n')]
                ),
            };
            foreach (var text in lines)
                terminal.Say("error", text);
            return code;
        }
    }

    /// <summary>The list of commands shows each one's summary, and a command's own help adds its example.</summary>
    private static void SetHelpSummaries(this RootCommand root, Verb[] verbs)
    {
        var help = root.Options.OfType<System.CommandLine.Help.HelpOption>().Single();
        help.Action = new HelpWithExample((System.CommandLine.Help.HelpAction)help.Action!, verbs);
    }

    private sealed class HelpWithExample(System.CommandLine.Help.HelpAction help, Verb[] verbs)
        : System.CommandLine.Invocation.SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            var own = Array.FindAll(verbs, verb => verb.Name == parseResult.CommandResult.Command.Name);
            parseResult.InvocationConfiguration.Output.WriteLine(own.Length == 1 ? "Example:" : "Examples:");
            foreach (var verb in own.Length == 1 ? own : verbs)
                parseResult.InvocationConfiguration.Output.WriteLine($"  moving-edge {verb.Name} {verb.Example}");
            return Done;
        }
    }
}
