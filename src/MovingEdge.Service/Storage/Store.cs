using Microsoft.Data.Sqlite;

namespace MovingEdge.Service.Storage;

/// <summary>A site's demand at a time, in milliseconds since 1970.</summary>
internal readonly record struct Observation(long Time, string Site, double Demand);

/// <summary>Everything that the service must not lose. Each write is one transaction, on disk when it returns. Reads do not wait for writes.</summary>
internal sealed class Store : IDisposable
{
    private readonly FileStream ownership;
    private readonly SqliteConnection writer,
        reader;
    private readonly Lock writing = new(),
        reading = new();

    public Store(string path)
    {
        (Path, ownership) = (path, StoreFile.Lock(path));
        try
        {
            (writer, reader) = (StoreFile.Connect(path), StoreFile.Connect(path));
        }
        catch (BadInputException)
        {
            ownership.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>Why the last write failed, until one succeeds.</summary>
    public string? Failure { get; private set; }

    public string? State => Read(() => reader.Scalar<string>("SELECT body FROM state"));

    public string? LastDecision => Read(() => reader.Scalar<string>("SELECT body FROM decisions ORDER BY id DESC LIMIT 1"));

    public long? NewestObservation => Read(() => reader.Scalar<long?>("SELECT max(time) FROM observations"));

    /// <summary>A later value for the same time and site replaces the earlier one.</summary>
    public void Add(IEnumerable<Observation> observations) =>
        Write(() =>
        {
            using var insert = writer.Command(
                "INSERT INTO observations VALUES ($1, $2, $3) ON CONFLICT DO UPDATE SET demand = $3 WHERE demand <> $3",
                0L,
                "",
                0.0
            );
            foreach (var observation in observations)
            {
                (insert.Parameters[0].Value, insert.Parameters[1].Value, insert.Parameters[2].Value) = (
                    observation.Time,
                    observation.Site,
                    observation.Demand
                );
                insert.ExecuteNonQuery();
            }
        });

    /// <summary>Hands over observations in order, from just after (<paramref name="time"/>, <paramref name="site"/>) up to <paramref name="until"/>.</summary>
    public void Observations(long time, string site, long until, int most, Action<Observation> take) =>
        Read(() =>
        {
            using var select = reader.Command(
                "SELECT time, site, demand FROM observations WHERE (time, site) > ($1, $2) AND time < $3 ORDER BY time, site LIMIT $4",
                time,
                site,
                until,
                most
            );
            using var rows = select.ExecuteReader();
            while (rows.Read())
                take(new(rows.GetInt64(0), rows.GetString(1), rows.GetDouble(2)));
            return true;
        });

    /// <summary>Saves a decision together with the state that follows from it.</summary>
    public void Save(string state, long id, long time, string decision) =>
        Write(() =>
            writer.Scalar<object>(
                "INSERT OR REPLACE INTO state VALUES (1, $1); INSERT OR REPLACE INTO decisions VALUES ($2, $3, $4)",
                state,
                id,
                time,
                decision
            )
        );

    /// <summary>Decisions after an id, oldest first, for steps that start from <paramref name="from"/> up to <paramref name="until"/>.</summary>
    public List<string> Decisions(long afterId, int most, long from = long.MinValue, long until = long.MaxValue) =>
        Read(() =>
        {
            using var select = reader.Command(
                "SELECT body FROM decisions WHERE id > $1 AND time >= $2 AND time < $3 ORDER BY id LIMIT $4",
                afterId,
                from,
                until,
                most
            );
            using var rows = select.ExecuteReader();
            List<string> bodies = [];
            while (rows.Read())
                bodies.Add(rows.GetString(0));
            return bodies;
        });

    /// <summary>Drops what is older than the retention, counted back from the newest observation. The newest decision stays.</summary>
    public void Prune(Duration retention) =>
        Write(() =>
            writer.Scalar<object>(
                """
                DELETE FROM decisions WHERE time < (SELECT max(time) FROM observations) - $1 AND id < (SELECT max(id) FROM decisions);
                DELETE FROM observations WHERE time < (SELECT max(time) FROM observations) - $1
                """,
                (long)retention.TotalMilliseconds
            )
        );

    /// <summary>Caps the file's pages. SQLite then fails exactly as it does on a full disk.</summary>
    public void LimitPages(int pages) => Write(() => writer.Scalar<long>($"PRAGMA max_page_count = {pages}"));

    public void Dispose()
    {
        lock (reading)
            reader.Dispose();
        lock (writing)
            writer.Dispose();
        ownership.Dispose();
    }

    private T Read<T>(Func<T> read)
    {
        lock (reading)
            return read();
    }

    private void Write(Action write)
    {
        lock (writing)
        {
            try
            {
                using var transaction = writer.BeginTransaction();
                write();
                transaction.Commit();
                Failure = null;
            }
            catch (SqliteException error)
            {
                Failure = $"The store cannot be written: {error.Message}";
                throw;
            }
        }
    }
}
