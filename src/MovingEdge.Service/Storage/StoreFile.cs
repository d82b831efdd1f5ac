using System.Buffers.Binary;
using Microsoft.Data.Sqlite;

namespace MovingEdge.Service.Storage;

/// <summary>Opens the store's SQLite file: for one process at a time, and at this program's schema version.</summary>
internal static class StoreFile
{
    private const int ApplicationId = 0x4D564544;

    /// <summary>Each takes the schema one version up, in one transaction. A released one never changes.</summary>
    private static readonly string[] Migrations =
    [
        """
            CREATE TABLE observations (time INTEGER NOT NULL, site TEXT NOT NULL, demand REAL NOT NULL, PRIMARY KEY (time, site)) WITHOUT ROWID;
            CREATE TABLE decisions (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, body TEXT NOT NULL);
            CREATE INDEX decisions_by_time ON decisions (time);
            CREATE TABLE state (id INTEGER PRIMARY KEY CHECK (id = 1), body TEXT NOT NULL);
            """,
    ];

    /// <summary>A lock that the system drops when the process ends, however it ends.</summary>
    public static FileStream Lock(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            if (File.Exists(path))
                CheckHeader(path);
            var target = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null;
            return new($"{target ?? path}.lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path}: the store is in use by another process, or cannot be written ({error.Message.TrimEnd('.')}). Stop the other one, or name another --store."
            );
        }
    }

    /// <summary>A connection whose commits are on disk when they return.</summary>
    public static SqliteConnection Connect(string path)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Pooling = false }.ToString()
        );
        try
        {
            connection.Open();
            var version = (int)Scalar<long>(connection, "PRAGMA user_version");
            Check(
                path,
                Scalar<long>(connection, "SELECT count(*) FROM sqlite_schema") == 0
                    ? ApplicationId
                    : Scalar<long>(connection, "PRAGMA application_id"),
                version
            );
            for (; version < Migrations.Length; version++)
                Scalar<object>(
                    connection,
                    $"BEGIN IMMEDIATE; {Migrations[version]} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {version + 1}; COMMIT;"
                );
            Scalar<object>(connection, "PRAGMA synchronous = FULL; PRAGMA journal_mode = WAL;");
            return connection;
        }
        catch (Exception error) when (error is SqliteException or BadInputException)
        {
            connection.Dispose();
            throw error as BadInputException
                ?? new(
                    $"{path}: the store cannot be opened ({error.Message.TrimEnd('.')}). Free some space, restore a backup, or name another --store."
                );
        }
    }

    public static SqliteCommand Command(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
            command.Parameters.AddWithValue($"${i + 1}", values[i]);
        return command;
    }

    public static T? Scalar<T>(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        using var command = connection.Command(sql, values);
        return command.ExecuteScalar() is T value ? value : default;
    }

    /// <summary>Reads the bytes themselves, since SQLite might write to a file that it only means to look at.</summary>
    private static void CheckHeader(string path)
    {
        if (Data.Files.InputFile.Head(path, 100) is { Length: > 0 } header)
        {
            var isSqlite = header.Length == 100 && header.AsSpan().StartsWith("SQLite format 3\0"u8);
            Check(
                path,
                isSqlite ? BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(68)) : 0,
                isSqlite ? BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(60)) : 0
            );
        }
    }

    private static void Check(string path, long application, int version)
    {
        if (application != ApplicationId)
            throw new BadInputException($"{path}: this is not a MovingEdge store, and it is left as it is. Name another --store.");
        if (version > Migrations.Length)
            throw new BadInputException(
                $"{path}: the store has schema version {version}, and this program knows up to {Migrations.Length}. It is left as it is; use a newer moving-edge."
            );
    }
}
