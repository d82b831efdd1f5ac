using NetArchTest.Rules;

namespace MovingEdge.Tests.Library;

public sealed class ArchitectureTests
{
    /// <summary>Each folder may use only those before it.</summary>
    [Theory]
    [InlineData("MovingEdge", "Model Neural Forecasting Risk Planning Policies Backtesting")]
    [InlineData("MovingEdge.Data", "Files Tables Demand Places Remote Documents Scenarios Milan")]
    [InlineData("MovingEdge.Service", "Storage Live Http")]
    public void Folders_depend_one_way(string assembly, string order)
    {
        var (folders, types) = (
            order.Split(' ').Select(folder => $"{assembly}.{folder}").ToArray(),
            System.Reflection.Assembly.Load(assembly)
        );
        for (var i = 0; i + 1 < folders.Length; i++)
        {
            Assert.NotEmpty(Types.InAssembly(types).That().ResideInNamespace(folders[i]).GetTypes());
            Assert.Empty(
                Types
                    .InAssembly(types)
                    .That()
                    .ResideInNamespace(folders[i])
                    .ShouldNot()
                    .HaveDependencyOnAny(folders[(i + 1)..])
                    .GetResult()
                    .FailingTypeNames
                ?? []
            );
        }
    }

    [Fact]
    public void Library_has_no_files_console_clock_or_network() =>
        Assert.Empty(
            Types
                .InAssembly(typeof(Scenario).Assembly)
                .ShouldNot()
                .HaveDependencyOnAny(
                    "System.IO",
                    "System.Console",
                    "System.Net",
                    "System.DateTime",
                    "System.Diagnostics.Stopwatch",
                    "NodaTime.SystemClock"
                )
                .GetResult()
                .FailingTypeNames
            ?? []
        );
}
