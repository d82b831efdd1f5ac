using MovingEdge.Model;
using MovingEdge.Policies;
using NodaTime;

var hours = new Timeline(Instant.FromUtc(2025, 5, 5, 0, 0), Duration.FromHours(1), DateTimeZone.Utc);
var office = new Site("office", new(45.46, 9.19), capacity: 100, unitCapacity: 150);
var harbour = new Site("harbour", new(45.45, 9.17), capacity: 100, unitCapacity: 150);
var costs = new Costs(Operational: 5, Transit: 10, Idle: 1);
var scenario = new Scenario(hours, new([office, harbour]), new(Units: 1, SpeedKmh: 25), costs, new(Epsilon: 0.05, Penalty: 2));

// Two weeks, and today up to 18:00. The office is busy by day, and the harbour from 19:00.
static double[] DemandAt(int hour) => [hour % 24 is >= 9 and < 17 ? 180 : 30, hour % 24 >= 19 ? 200 : 40];
var demand = new DemandHistory(Enumerable.Range(0, (14 * 24) + 18).Select(DemandAt));

var dispatcher = new Dispatcher(scenario, Policy.Calibrated(scenario));
var plan = dispatcher.Decide(demand, new FleetState([new("truck", "office")]));
foreach (var (order, reason) in plan.Orders.Zip(plan.Reasons))
    Console.WriteLine($"{order.Unit}: {reason.Text}");
