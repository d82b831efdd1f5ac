using System.Runtime.InteropServices;
using System.Text;
using MovingEdge.Cli;

Console.OutputEncoding = new UTF8Encoding(false);
using var stop = new CancellationTokenSource();

// The first signal asks the command to stop between files. The second ends it at once.
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
var isFancy = !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";
return App.Run(
    args,
    new(Console.Out, Console.Error, isFancy, ShowsLiveProgress: isFancy && !Console.IsErrorRedirected),
    CacheFolder.Default,
    stop.Token
);
